using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Shared;

namespace CdsFunctions.Formats.Securities.Default;

internal static class SecuritiesDefaultReports
{
    public static readonly Report Statements = DefaultReporting.Of(
        "participant-defaults",
        StepNames.Close,
        Readers.Participants,
        (books, date) => books.AtCloseOrNow(date).Defaults
    );
}
