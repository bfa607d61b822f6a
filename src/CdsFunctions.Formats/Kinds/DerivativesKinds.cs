using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Prices;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Derivatives.Trades;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Kinds;

internal static class DerivativesKinds
{
    public const string Gcm = "gcm";

    private static readonly Field<bool> Closes = Field.OneOf(("O", false), ("C", true));

    public static readonly FileKind[] All =
    [
        Kind.Of<Member>(new("members", "The clearing members."), Admission.Members, columns =>
        {
            var member = columns.Required("member", Fields.Party);
            var name = columns.Required("name", Fields.Text);
            var limited = columns.Required("limited", Fields.Flag, "Whether it is a limited clearing member");
            var clears = columns.Required("clears", Fields.Clears);
            var group = columns.Optional("group", Fields.Name.OrNull());
            var ledger = columns.Optional("ledger", Fields.Ledger.OrNull(), "Where its deliveries settle");
            return row =>
                new(row.Get(member), row.Get(name), row.Get(limited), row.Get(clears), row.Get(group), row.Get(ledger));
        }),
        Kind.Of<Account>(new("accounts", "Each member's accounts."), Admission.Accounts, columns =>
        {
            var account = AccountIn(columns, "member", "account");
            var type = columns.Required(
                "type",
                Field.OneOf<AccountType>(lowerCase: true),
                "The first two are net, the others gross"
            );
            return row => new(account(row), row.Get(type));
        }),
        Kind.Of<Product>(new("products", "Contracts and their margin parameters."), Admission.Products, columns =>
        {
            var product = columns.Required("product", Fields.Product);
            var currency = columns.Required("currency", Fields.Currency);
            var multiplier = columns.Required(
                "multiplier",
                Numbers.Factor.Where(value => value > 0, "is not above zero", "Give a number such as 1000.")
            );
            var interval = columns.Required(
                "margin_interval",
                Numbers.Fraction,
                "The scan range, as a fraction of the price"
            );
            var charge = columns.Required(
                "spread_charge",
                Numbers.Factor,
                "For each long set against a short of another month"
            );
            var volatility = columns.Optional("volatility_range", Numbers.Fraction, "0.02 is two points");
            var minimum = columns.Optional("short_option_minimum", Numbers.Factor);
            return row =>
                new(
                    row.Get(product),
                    row.Get(currency),
                    row.Get(multiplier),
                    row.Get(interval),
                    row.Get(charge),
                    row.Get(volatility),
                    row.Get(minimum)
                );
        }),
        Kind.Of<Series>(new("series", "The listed series of each product."), Admission.Series, columns =>
        {
            var series = columns.Required("series", Fields.Series);
            var product = columns.Required("product", Fields.Product);
            var kind = columns.Required("kind", Field.OneOf<SeriesKind>(lowerCase: true));
            var expiry = columns.Required("expiry", Fields.Date);
            var strike = columns.Optional("strike", Numbers.PositivePrice.OrNull());
            var underlying = columns.Optional("underlying", Fields.Name.OrNull(), "A series or an ISIN");
            var style = columns.Optional("style", Field.OneOf<ExerciseStyle>(lowerCase: true).OrNull());
            return row =>
                new(
                    row.Get(series),
                    row.Get(product),
                    row.Get(kind),
                    row.Get(expiry),
                    row.Get(strike),
                    row.Get(underlying),
                    row.Get(style)
                );
        }),
        Kind.Of<SettlementPrice>(
            new("settlement-prices", "The day's price of each series."),
            SettlementPrices.Load,
            columns =>
            {
                var date = columns.Required("date", Fields.Date);
                var series = columns.Required("series", Fields.Series);
                var price = columns.Required("price", Numbers.Price);
                var volatility = columns.Optional("volatility", Numbers.Factor.OrNull(), "0.25 is 25%");
                return row => new(row.Get(date), row.Get(series), row.Get(price), row.Get(volatility));
            }
        ),
        Kind.Of<DerivativeTrade>(
            new("derivative-trades", "Trades in futures.", Roles.Marketplace, RowByRow: true),
            TradeEntry.Take,
            columns =>
            {
                var id = columns.Required("trade_id", Fields.Identifier, "Unique for the sender and trade date");
                var date = columns.Required("trade_date", Fields.Date);
                var series = columns.Required("series", Fields.Series);
                var quantity = columns.Required("quantity", Numbers.Contracts);
                var price = columns.Required("price", Numbers.Price);
                var buyer = AccountIn(columns, "buy_member", "buy_account");
                var seller = AccountIn(columns, "sell_member", "sell_account");
                var buyerCloses = columns.Optional("buy_effect", Closes, "Opens or closes, in a gross account");
                var sellerCloses = columns.Optional("sell_effect", Closes, "Likewise");
                return row =>
                    new(
                        row.Get(id),
                        row.Get(date),
                        row.Get(series),
                        row.Get(quantity),
                        row.Get(price),
                        new(buyer(row), Side.Long, row.Get(buyerCloses)),
                        new(seller(row), Side.Short, row.Get(sellerCloses))
                    );
            }
        ),
        Kind.Of<Declared>(
            new(
                Gcm,
                "A member's whole declaration of its clients' positions. A header alone declares that there are none.",
                Roles.Member
            ),
            Declaring.Declare,
            columns =>
            {
                var date = columns.Required("business_date", Fields.Date);
                var account = AccountIn(columns, "member", "account");
                var client = columns.Required("client", Fields.Identifier, "Case and leading zeros count");
                var series = columns.Required("series", Fields.Series);
                var longs = columns.Required("long", Numbers.ContractsOrNone);
                var shorts = columns.Required("short", Numbers.ContractsOrNone);
                return row =>
                    new(
                        row.Get(date),
                        account(row),
                        row.Get(client),
                        row.Get(series),
                        new(row.GetAndKeepRow(longs), row.GetAndKeepRow(shorts))
                    );
            },
            Declaring.Inspect
        ),
        Kind.Of<PositionChange>(
            new("position-changes", "Closes, reopens and transfers positions.", Roles.Member, RowByRow: true),
            PositionChanges.Apply,
            PositionChangeIn
        ),
    ];

    private static Func<Row, AccountId> AccountIn(Columns columns, string memberColumn, string accountColumn)
    {
        var member = columns.Required(memberColumn, Fields.Party);
        var account = columns.Required(accountColumn, Fields.Name);
        return row => new(row.Get(member), row.Get(account));
    }

    private static Func<Row, PositionChange> PositionChangeIn(Columns columns)
    {
        var account = AccountIn(columns, "member", "account");
        var series = columns.Required("series", Fields.Series);
        var action = columns.Required("action", Field.OneOf<ChangeAction>(lowerCase: true));
        var quantity = columns.Required("quantity", Numbers.Contracts);
        var side = columns.Optional("side", Field.OneOf<Side>(lowerCase: true).OrNull(), "Needed for a transfer");
        var toMember = columns.Optional("to_member", Fields.Party.OrNull(), "Else the same member");
        var toAccount = columns.Optional("to_account", Fields.Name.OrNull(), "Needed for a transfer");
        return row =>
        {
            var source = account(row);
            var change = new PositionChange(
                new(source, row.Get(series)),
                row.Get(action),
                row.Get(quantity),
                row.Get(side)
            );
            var (member, name) = (row.Get(toMember) ?? source.Member, row.Get(toAccount));
            AccountId? target = name is null ? null : new(member, name);
            var isTransfer = change.Action == ChangeAction.Transfer;
            row.RefuseIf(
                isTransfer && change.Side is null,
                Refused.MissingValue,
                side,
                "A transfer needs a side: long or short."
            );
            row.RefuseIf(
                isTransfer && target is null,
                Refused.MissingValue,
                toAccount,
                "A transfer needs an account to go to."
            );
            row.RefuseIf(
                isTransfer && target == source,
                Refused.BadValue,
                toAccount,
                "That is the account it is in.",
                "Name another account."
            );
            return change with { To = target };
        };
    }
}
