using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Shared;

namespace CdsFunctions.Formats.Derivatives.Default;

/// <summary>The report that shows who bears the loss from a member's default.</summary>
internal static class DerivativesDefaultReports
{
    public static readonly Report Statements = DefaultReporting.Of(
        "member-defaults",
        StepNames.CalculateGcm,
        Readers.Members,
        (books, date) => books.Derivatives.AtCloseOrNow(date).Defaults
    );
}
