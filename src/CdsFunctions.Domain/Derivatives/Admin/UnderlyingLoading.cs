using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Admin;

/// <summary>
/// Applies <c>securities</c> and <c>prices</c> files to the derivatives book's own copy of the securities and their
/// prices.
/// </summary>
public static class UnderlyingLoading
{
    /// <summary>
    /// Applies a <c>securities</c> file. A file that changes the type of a known security is not applied here, because
    /// the securities book may refuse it. If the securities book accepts that file, it sends the rows to the
    /// derivatives book in an inter-book message.
    /// </summary>
    public static RuleResult<DerivativesBook> LoadSecurities(DerivativesBook book, Instruction<Security> file)
    {
        var validation = file.Validate(_ => null);
        return validation.ToResult(
            Security.AnyChangesType(book.Underlyings.Securities, validation.Accepted)
                ? book
                : BondTerms.Load(book, validation.Accepted, book.ContextOf(file.Envelope))
        );
    }

    /// <summary>
    /// Applies a <c>prices</c> file of securities' closing prices. A price for an unknown security is refused.
    /// </summary>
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
