using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Shared;

namespace CdsFunctions.Formats.Securities.Default;

/// <summary>The report that shows who bears the loss from a participant's default.</summary>
internal static class SecuritiesDefaultReports
{
    public static readonly Report Statements = DefaultReporting.Of(
        "participant-defaults",
        StepNames.Close,
        Readers.Participants,
        (books, date) => books.AtCloseOrNow(date).Defaults
    );
}
