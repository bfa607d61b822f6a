using CdsFunctions.Domain.Derivatives.Admin;
using CdsFunctions.Domain.Derivatives.ClearingFund;
using CdsFunctions.Domain.Securities.Admin;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Files;

namespace CdsFunctions.Formats.Shared;

/// <summary>
/// The file kinds for market data that both books use: securities, their prices, and stress scenarios.
/// </summary>
internal static class SharedKinds
{
    public static readonly FileKind SecuritiesFile = FileKindFactory.Of<Security>(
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
            var sector = columns.Optional("sector", Fields.Name.OrNull(), "For sector limits. Else `EQUITY` or `DEBT`");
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
    );

    public static readonly FileKind PricesFile = FileKindFactory.Of<SecurityPrice>(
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
    );

    public static readonly FileKind StressScenariosFile = FileKindFactory.Of<StressMove>(
        new("stress-scenarios", "Moves in price. What a scenario leaves out does not move."),
        StressScenarioLoading.Load,
        columns =>
        {
            var scenario = columns.Required("scenario", Fields.Text);
            var product = columns.Optional("product", Fields.Product.OrNull(), "Either this or an isin");
            var isin = columns.Optional("isin", Fields.Isin.OrNull(), "It moves CNS positions, and derivatives on it");
            var move = columns.Required("move", Numbers.Move, "-0.12 is a fall of 12%");
            return row =>
            {
                var read = new StressMove(row.Get(scenario), row.Get(product), row.Get(isin), row.Get(move));
                row.RefuseIf(
                    read is { Product: null, Isin: null },
                    Refused.MissingValue,
                    product,
                    "There is no product and no isin.",
                    "Give one of them."
                );
                row.RefuseIf(
                    read is { Product: not null, Isin: not null },
                    Refused.BadValue,
                    isin,
                    "There is both a product and an isin.",
                    "Give each its own row."
                );
                return read;
            };
        }
    );
}
