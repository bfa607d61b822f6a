using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>Applies a <c>stress-scenarios</c> file.</summary>
public static class StressScenarioLoading
{
    /// <summary>
    /// The derivatives book knows both products and securities, so it judges the file for both books.
    /// </summary>
    public static RuleResult<DerivativesBook> Load(DerivativesBook book, Instruction<StressMove> file)
    {
        var validation = file.Validate(row =>
            row.Product is { } product ? book.Listing.Unknown(product) : book.Underlyings.Unknown(row.Isin!.Value)
        );
        StressMove[] ofSecurities = [.. validation.Accepted.Where(row => row.Isin is not null)];
        return validation.ToResult(
            book with
            {
                Stress = book.Stress.With(validation.Accepted),
                InterBookMessages = book.InterBookMessages.Append(
                    book.ContextOf(file.Envelope),
                    ofSecurities is [] ? [] : [new StressLoaded(ofSecurities)]
                ),
            }
        );
    }
}
