using CdsFunctions.Domain.Derivatives.Fees;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Derivatives.DerivativesReporting;

namespace CdsFunctions.Formats.Derivatives.Fees;

/// <summary>
/// Reports on members' monthly clearing fees and trading ranks. They have rows only on a month's last business day.
/// </summary>
internal static class FeesReports
{
    public static readonly Report MonthlyInvoice = Invoice("MB01", "Monthly clearing fees invoice", "contracts", kind =>
        kind != FeeKind.FixedIncome
    );

    public static readonly Report MonthlyDetail = OfMembers<(FeeKey Key, Usage Value)>(
        "MB02",
        "Monthly clearing fees in detail",
        (book, date) => book.Fees.InvoicedOn(date),
        row => row.Key.Account.Member,
        new()
        {
            { "member", row => row.Key.Account.Member },
            { "account", row => row.Key.Account.Name },
            { "product", row => row.Key.Product },
            { "fee", row => Cell.Word(row.Key.Kind) },
            { "contracts", row => row.Value.Contracts },
            { "amount", row => -row.Value.Billed },
        }
    ) with
    {
        Subtotals =
        [
            new("member product", "contracts amount"),
            new("member account", "contracts amount"),
            new("member account fee", "contracts amount"),
        ],
    };

    public static readonly Report MonthlyFixedIncomeInvoice = Invoice(
        "MB03",
        "Monthly fixed-income clearing fees invoice",
        "face",
        kind => kind == FeeKind.FixedIncome
    );

    public static readonly Report TradingRank = OfMembers<Ranking>(
        "MT40",
        "Member's rank in trading, by type of account",
        Ranking.On,
        row => row.Member,
        new()
        {
            { "member", row => row.Member },
            { "period", row => row.Period },
            { "account_type", row => row.AccountType },
            { "contracts", row => row.Own.Contracts },
            { "contracts_rank", row => row.By(usage => usage.Contracts) },
            { "value_cad", row => Money.NearestHalfUp(row.Own.Value, Currency.CAD) },
            { "value_rank", row => row.By(usage => usage.Value) },
            { "trades", row => row.Own.Trades },
            { "trades_rank", row => row.By(usage => usage.Trades) },
            { "members_ranked", row => row.Everyone.Count },
        }
    );

    private static Report Invoice(string code, string title, string volume, Func<FeeKind, bool> covers) =>
        OfMembers<(FeeInvoice Invoice, FeeKind Kind, long Contracts, Money Amount)>(
            code,
            title,
            (book, date) =>
                from row in book.Fees.InvoicedOn(date)
                where covers(row.Key.Kind)
                group row.Value by (row.Key.Account.Member, row.Key.Kind) into line
                orderby line.Key
                join invoice in book.Fees.Invoices.ItemsOn(date) on line.Key.Member equals invoice.Member
                select (
                    invoice,
                    line.Key.Kind,
                    line.Sum(usage => usage.Contracts),
                    Money.Sum(line.Select(usage => usage.Billed), Currency.CAD)
                ),
            row => row.Invoice.Member,
            new()
            {
                { "member", row => row.Invoice.Member },
                { "month", row => row.Invoice.Month.Iso()[..7] },
                { "fee", row => Cell.Word(row.Kind) },
                { volume, row => row.Contracts },
                { "currency", row => row.Amount.Currency },
                { "amount", row => -row.Amount },
                { "collected_on", row => row.Invoice.CollectedOn },
            }
        ) with
        {
            Subtotals = [new("member", "amount")],
        };

    /// <summary>
    /// One member's trading in one period and type of account, with every member's figures for comparison.
    /// </summary>
    private sealed record Ranking(
        PartyId Member,
        string Period,
        string AccountType,
        Dictionary<PartyId, Usage> Everyone
    )
    {
        public Usage Own => Everyone[Member];

        public static IEnumerable<Ranking> On(DerivativesBook book, DateOnly date) =>
            from period in book.Fees.InvoicedOn(date).Any()
                ? new[]
                {
                    (Name: "month", From: date.FirstOfMonth()),
                    (Name: "year", From: new DateOnly(date.Year, 1, 1)),
                }
                : []
            from row in book.Fees.Between(period.From, date)
            where row.Key.Kind is FeeKind.Futures or FeeKind.Options or FeeKind.Otc
            from type in new[] { Cell.Word(book.ListingOn(date).Accounts[row.Key.Account].Type).Text!, "all" }
            group row by (period.Name, type) into table
            let everyone = table
                .AggregateBy(row => row.Key.Account.Member, default(Usage), (sum, row) => sum + row.Value)
                .ToDictionary()
            from member in everyone.Keys
            select new Ranking(member, table.Key.Name, table.Key.type, everyone);

        /// <summary>
        /// Returns the member's rank by one figure, where 1 is the highest. Members that tie share a rank.
        /// </summary>
        public long By(Func<Usage, decimal> figure) => 1 + Everyone.Values.Count(other => figure(other) > figure(Own));
    }
}
