using CdsFunctions.Domain.Securities.Prices;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Limits;

/// <summary>The most that one class of security may add to a ledger's ACV.</summary>
[MemoryPackable]
public sealed partial record SectorLimit(LedgerId Ledger, string Sector, decimal Limit);

[MemoryPackable]
public readonly partial record struct SectorKey(LedgerId Ledger, string Sector) : IComparable<SectorKey>
{
    public int CompareTo(SectorKey other) =>
        Ledger.CompareTo(other.Ledger) is var order and not 0 ? order : string.CompareOrdinal(Sector, other.Sector);
}

/// <summary>How one security counts as collateral.</summary>
/// <param name="UnitValue">
/// In CAD for one share or one dollar of face, after the haircut, truncated to a millionth.
/// </param>
public sealed record Valuation(Security Security, Currency Currency, Price? Price, decimal Haircut, decimal UnitValue);

/// <summary>What aggregate collateral value (ACV) is worked out from.</summary>
/// <param name="Prices">
/// The prices as the last run knew them. A price that comes later counts from the next run.
/// </param>
[MemoryPackable]
public sealed partial record CollateralBasis(
    PriceHistory Prices,
    DateOnly PricedOn,
    Table<SectorKey, SectorLimit> SectorLimits
)
{
    public const int UnitDecimals = 6;

    public static readonly CollateralBasis Empty = new(PriceHistory.Empty, default, new());

    public static Decision<SecuritiesBook> SetLimits(SecuritiesBook book, Instruction<SectorLimit> file)
    {
        var verdict = file.Judge(limit => book.Register.Unknown(limit.Ledger));
        var limits = book.Collateral.SectorLimits.WithAll(verdict.Accepted, limit => new(limit.Ledger, limit.Sector));
        return verdict.Giving(
            book with
            {
                Collateral = book.Collateral with { SectorLimits = limits },
                Agenda = book.Agenda.LimitsEased(),
            }
        );
    }

    /// <summary>
    /// With no haircut or no price, a security adds nothing. Its CAD price is used if it has one.
    /// One that no run has priced yet counts at its latest price.
    /// </summary>
    public static Valuation Value(SecuritiesBook book, Isin isin, DateOnly today)
    {
        var security = book.Register.Securities[isin];
        var (currency, price) = Quote(book.Collateral.Prices, book.Collateral.PricedOn)
            ?? Quote(book.Prices, today)
            ?? (Currency.CAD, null);
        var haircut = security.Haircut ?? 1;
        var inCad =
            security.ValueOf(1, price?.Value ?? 0)
            * (currency == Currency.USD ? book.Charter.Get(Settings.UsdRate) : 1);
        return new(
            security,
            currency,
            price,
            haircut,
            decimal.Round(inCad * (1 - haircut), UnitDecimals, MidpointRounding.ToZero)
        );

        (Currency, Price?)? Quote(PriceHistory prices, DateOnly date) =>
            prices.Latest(isin, Currency.CAD, date) is { } cad ? (Currency.CAD, cad)
            : prices.Latest(isin, Currency.USD, date) is { } usd ? (Currency.USD, usd)
            : null;
    }

    public decimal? LimitOf(LedgerId ledger, string sector) => SectorLimits.Find(new(ledger, sector))?.Limit;
}
