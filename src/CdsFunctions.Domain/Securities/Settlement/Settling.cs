namespace CdsFunctions.Domain.Securities.Settlement;

internal static class Settling
{
    /// <summary>One real-time pass over the agenda. What it delivers may free more, which the next pass will find.</summary>
    public static Worked Pass(SecuritiesBook book, Stamp stamp)
    {
        var window = WindowAt(book.Charter, stamp.At);
        if (window == Window.Closed)
        {
            // The step that opens the next window looks at everything.
            return new(book with { Agenda = Agenda.Empty }, "Settlement is closed.");
        }

        var plan = new SettlementPlan(book, Candidates.Of(book, book.Agenda, window, stamp.Date));
        var moved = plan.TryEach();
        var worked = plan.Post(stamp);
        return worked with { Book = worked.Book with { Agenda = Agenda.Empty.Add(moved) } };
    }

    /// <summary>The night's batch goes round until nothing more can settle, so a chain of deliveries settles in any order.</summary>
    public static Worked Batch(SecuritiesBook book, Stamp stamp)
    {
        var plan = new SettlementPlan(book, Candidates.Of(book, Agenda.Everything, Window.CnsAndTft, stamp.Date));
        while (plan.TryEach().Count > 0)
        {
        }

        return plan.Post(stamp);
    }

    private static Window WindowAt(Charter charter, Moment at) =>
        charter.IsBetween(at, Settings.TftOpens, Settings.NightRun) ? Window.Tft
        : charter.IsBetween(at, Settings.StartOfDay, Settings.PaymentExchange) ? Window.CnsAndTft
        : charter.IsBetween(at, Settings.PaymentExchange, Settings.Close) ? Window.TftWithoutFunds
        : Window.Closed;
}
