using CdsFunctions.Domain.Derivatives.Admin;
using CdsFunctions.Domain.Securities.Admin;
using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Kinds;

internal static class SecuritiesKinds
{
    public static readonly FileKind[] All =
    [
        FileKindFactory.Of<Participant>(
            new("participants", "The depository's participants."),
            Registration.Participants,
            columns =>
            {
                var participant = columns.Required("participant", Fields.Party);
                var name = columns.Required("name", Fields.Text);
                var cns = columns.Required("cns", Fields.Flag, "Whether it uses continuous net settlement");
                var category = columns.Optional(
                    "category",
                    Field.Among<Category>().OrNull(),
                    "Its credit ring. With none, its caps and initial ACV are those in `ledgers`"
                );
                var group = columns.Optional("group", Fields.Name.OrNull(), "Its family");
                return row => new(row.Get(participant), row.Get(name), row.Get(cns), row.Get(category), row.Get(group));
            }
        ),
        FileKindFactory.Of<Ledger>(new("ledgers", "Each participant's ledgers."), Registration.Ledgers, columns =>
        {
            var ledger = columns.Required("ledger", Fields.Ledger);
            var participant = columns.Required("participant", Fields.Party);
            var capCad = columns.Required("cap_cad", Numbers.Amount);
            var capUsd = columns.Required("cap_usd", Numbers.Amount);
            var initialAcv = columns.Required("initial_acv", Numbers.Amount);
            return row =>
                new(row.Get(ledger), row.Get(participant), row.Get(capCad), row.Get(capUsd), row.Get(initialAcv));
        }),
        FileKindFactory.Of<Security>(
            new("securities", "What may be deposited and traded."),
            Registration.Securities,
            UnderlyingLoading.LoadSecurities,
            columns =>
            {
                var isin = columns.Required("isin", Fields.Isin);
                var symbol = columns.Required("symbol", Fields.Text);
                var type = columns.Required(
                    "type",
                    Fields.SecurityType,
                    "Equity is priced by the share, and debt by 100 face"
                );
                var eligible = columns.Required("cns_eligible", Fields.Flag);
                var subtype = columns.Optional("subtype", Field.OneOf<SecuritySubtype>().OrNull());
                var instrument = columns.Optional("instrument_type", Fields.Code, "For the position inquiry");
                var issuer = columns.Optional(
                    "issuer_class",
                    Fields.Text.OrNull(),
                    "The debt table knows `canada`, `federally-guaranteed`, `provincial`, `provincially-guaranteed`, "
                        + "`corporate-aaa`, `corporate-aa` and `corporate-a`"
                );
                var maturity = columns.Optional("maturity", Fields.Date.OrNull());
                var haircut = columns.Optional(
                    "haircut",
                    Numbers.Fraction.OrNull(),
                    "0.3 is 30%. With none, it comes from the price history or the debt table"
                );
                var sector = columns.Optional(
                    "sector",
                    Fields.Name.OrNull(),
                    "For sector limits. Else `EQUITY` or `DEBT`"
                );
                var coupon = columns.Optional("coupon", Numbers.Fraction, "A bond's rate for a year: 0.035 is 3.5%");
                var frequency = columns.Optional(
                    "coupon_frequency",
                    Field.OneOf(("1", 1), ("2", 2), ("4", 4), ("12", 12)),
                    "Coupons in a year",
                    2
                );
                return row =>
                    new(
                        row.Get(isin),
                        row.Get(symbol),
                        row.Get(type),
                        row.Get(eligible),
                        row.Get(subtype),
                        row.Get(instrument),
                        row.Get(issuer),
                        row.Get(maturity),
                        row.Get(haircut),
                        row.Get(sector),
                        row.Get(coupon),
                        row.Get(frequency)
                    );
            }
        ),
        FileKindFactory.Of<SecurityPrice>(
            new("prices", "Closing prices. One file may hold years of them."),
            PriceLoading.Load,
            UnderlyingLoading.LoadPrices,
            columns =>
            {
                var date = columns.Required("date", Fields.Date, "A second price for a date replaces the first");
                var isin = columns.Required("isin", Fields.Isin);
                var currency = columns.Required("currency", Fields.Currency);
                var price = columns.Required("price", Numbers.PositivePrice);
                var volume = columns.Optional("volume", Numbers.Count);
                return row => new(row.Get(date), row.Get(isin), row.Get(currency), row.Get(price), row.Get(volume));
            }
        ),
        FileKindFactory.Of<Deposit>(new("deposits", "Securities that enter the depository."), Deposits.Take, columns =>
        {
            var ledger = columns.Required("ledger", Fields.Ledger);
            var isin = columns.Required("isin", Fields.Isin);
            var quantity = columns.Required("quantity", Numbers.Quantity);
            var account = columns.Optional(
                "account",
                Fields.Code,
                "Only the general account delivers",
                LedgerAccount.GeneralCode
            );
            return row => new(new(row.Get(ledger), row.Get(account)), row.Get(isin), row.Get(quantity));
        }),
        TradeFile.Declaration,
        FileKindFactory.Of<Hold>(
            new("holds", "Holds or releases outstanding positions to deliver.", Roles.Participant, RowByRow: true),
            Holds.Set,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var isin = columns.Required("isin", Fields.Isin);
                var currency = columns.Required("currency", Fields.Currency);
                var indicator = columns.Required("indicator", Fields.Flag, "`N` holds and `Y` releases");
                return row => new(row.Get(ledger), row.Get(isin), row.Get(currency), row.Get(indicator));
            }
        ),
    ];
}
