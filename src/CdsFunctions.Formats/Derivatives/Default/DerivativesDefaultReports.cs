using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Shared;

namespace CdsFunctions.Formats.Derivatives.Default;

internal static class DerivativesDefaultReports
{
    public static readonly Report Statements = DefaultReporting.Of(
        "member-defaults",
        StepNames.CalculateGcm,
        Readers.Members,
        (books, date) => books.Derivatives.AtCloseOrNow(date).Defaults
    );
}
