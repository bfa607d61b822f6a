using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Securities.Operations;

/// <summary>
/// The report of open pledges. A pledge sets securities aside for another ledger, which may later release them or seize
/// them.
/// </summary>
internal static class OperationsReports
{
    public static readonly Layout<Pledge> Pledges = new()
    {
        { "pledge_id", pledge => pledge.Key.Id },
        { "pledgor", pledge => pledge.Key.Pledgor },
        { "pledgee", pledge => pledge.Pledgee },
        { "isin", pledge => pledge.Isin },
        { "quantity", pledge => pledge.Quantity },
    };

    public static readonly Report OpenPledges = new Report<Pledge>(
        "pledges",
        "Pledges open at the close",
        StepNames.Close,
        Readers.Participants,
        (books, date) => books.AtClose(date).Pledges.Open.Values(),
        (books, pledge) => [books.OwnerOf(pledge.Key.Pledgor), books.OwnerOf(pledge.Pledgee)],
        Pledges
    );
}
