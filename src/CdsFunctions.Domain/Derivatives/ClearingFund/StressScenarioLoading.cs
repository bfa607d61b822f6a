using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>
/// Loads stress scenarios, which are named sets of extreme price moves that are used to size the funds.
/// </summary>
public static class StressScenarioLoading
{
    /// <summary>
    /// Applies a <c>stress-scenarios</c> file. Only the derivatives book knows both products and securities, so it
    /// validates the file for both books. An inter-book message passes the moves of securities on to the securities
    /// book.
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
