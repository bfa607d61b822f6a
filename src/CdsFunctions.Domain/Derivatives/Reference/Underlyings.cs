using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Risk.Statistics;
using CdsFunctions.Domain.Securities.Prices;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>
/// This book's copy of the securities and their prices, as of its own place in the log. It takes a file only if the
/// securities book is sure to, so the two agree.
/// </summary>
[MemoryPackable]
public sealed partial record Underlyings(
    Table<Isin, Security> Securities,
    CurrentPrices Prices,
    Table<Isin, Assessment> Assessments
)
{
    public static readonly Underlyings Empty = new(new(), CurrentPrices.Empty, new());

    /// <summary>A file that changes a type comes back as a memo, if the securities book accepts it.</summary>
    public static Decision<DerivativesBook> LoadSecurities(DerivativesBook book, Instruction<Security> file)
    {
        var verdict = file.Judge(_ => null);
        return verdict.Giving(
            Registration.Retypes(book.Underlyings.Securities, verdict.Accepted)
                ? book
                : BondTerms.Load(book, verdict.Accepted, book.StampOf(file.Envelope))
        );
    }

    public static Decision<DerivativesBook> LoadPrices(DerivativesBook book, Instruction<SecurityPrice> file)
    {
        var unknown = file
            .Lines.Select(line => line.Row.Isin)
            .Distinct()
            .ToDictionary(isin => isin, book.Underlyings.Unknown);
        var verdict = file.Judge(price => unknown[price.Isin]);
        return verdict.Giving(
            book with
            {
                Underlyings = book.Underlyings with
                {
                    Prices = book.Underlyings.Prices.With(verdict.Accepted, file.At.Date),
                },
            }
        );
    }

    /// <summary>The quantity that a price is for.</summary>
    public int UnitsOf(Isin isin) => Securities.Find(isin)?.Units ?? 1;

    internal Refusal? Unknown(Isin isin) =>
        Securities.Contains(isin) ? null : Refused.UnknownSecurity.At("isin", $"There is no security {isin}.");

    internal Underlyings With(IEnumerable<Security> rows) =>
        this with
        {
            Securities = Securities.WithAll(rows, security => security.Isin),
        };
}
