using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Admin;

/// <summary>Applies <c>securities</c> and <c>prices</c> files to the derivatives book's copy of them.</summary>
public static class UnderlyingLoading
{
    /// <summary>A file that changes a type comes back as a memo, if the securities book accepts it.</summary>
    public static RuleResult<DerivativesBook> LoadSecurities(DerivativesBook book, Instruction<Security> file)
    {
        var validation = file.Validate(_ => null);
        return validation.ToResult(
            Security.AnyChangesType(book.Underlyings.Securities, validation.Accepted)
                ? book
                : BondTerms.Load(book, validation.Accepted, book.ContextOf(file.Envelope))
        );
    }

    public static RuleResult<DerivativesBook> LoadPrices(DerivativesBook book, Instruction<SecurityPrice> file)
    {
        var unknown = file
            .Lines.Select(line => line.Row.Isin)
            .Distinct()
            .ToDictionary(isin => isin, book.Underlyings.Unknown);
        var validation = file.Validate(price => unknown[price.Isin]);
        return validation.ToResult(
            book with
            {
                Underlyings = book.Underlyings with
                {
                    Prices = book.Underlyings.Prices.With(validation.Accepted, file.At.Date),
                },
            }
        );
    }
}
