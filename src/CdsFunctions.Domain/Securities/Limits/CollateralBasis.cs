using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;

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
    CurrentPrices Prices,
    DateOnly PricedOn,
    Table<SectorKey, SectorLimit> SectorLimits
)
{
    public const int UnitDecimals = 6;

    public static readonly CollateralBasis Empty = new(CurrentPrices.Empty, default, new());

    public static RuleResult<SecuritiesBook> SetLimits(SecuritiesBook book, Instruction<SectorLimit> file)
    {
        var validation = file.Validate(limit => book.Register.Unknown(limit.Ledger));
        var limits = book.Collateral.SectorLimits.WithAll(validation.Accepted, limit =>
            new(limit.Ledger, limit.Sector)
        );
        return validation.ToResult(
            book with
            {
                Collateral = book.Collateral with { SectorLimits = limits },
                Recheck = book.Recheck.LimitsEased(),
            }
        );
    }

    /// <summary>
    /// With no price, a security adds nothing. Its CAD price is used if it has one.
    /// One that no run has priced yet counts at its latest price.
    /// </summary>
    public static Valuation Value(SecuritiesBook book, Isin isin, DateOnly today)
    {
        var security = book.Register.Securities[isin];
        var quote = book.Collateral.Prices.InEither(isin, book.Collateral.PricedOn)
            ?? book.Prices.InEither(isin, today);
        var (currency, price) = (quote?.Currency ?? Currency.CAD, quote?.Price);
        var haircut = Haircuts.Of(security, book.Assessments, book.SharedData, today);
        var inCad = security.ValueOf(1, price?.Value ?? 0) * book.SharedData.CadPer(currency);
        return new(
            security,
            currency,
            price,
            haircut,
            decimal.Round(inCad * (1 - haircut), UnitDecimals, MidpointRounding.ToZero)
        );
    }

    /// <summary>The lower of the ledger's own limit and its share of its family's.</summary>
    public static decimal? LimitOf(SecuritiesBook book, LedgerId ledger, string sector) =>
        new[] { book.Collateral.SectorLimits, book.Rings.SectorLimits }.Min(limits =>
            limits.Find(new(ledger, sector))?.Limit
        );
}
