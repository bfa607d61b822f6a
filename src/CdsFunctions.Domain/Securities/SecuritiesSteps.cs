using CdsFunctions.Domain.Securities.Funds;
using CdsFunctions.Domain.Securities.Marks;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Settlement;

namespace CdsFunctions.Domain.Securities;

/// <summary>The book after one action of a step, and a sentence on what the action did.</summary>
internal sealed record Worked(SecuritiesBook Book, string Summary)
{
    public Worked Then(Func<SecuritiesBook, Worked> action)
    {
        var next = action(Book);
        return next with { Summary = $"{Summary} {next.Summary}" };
    }
}

internal static class SecuritiesSteps
{
    public static StepResult Run(SecuritiesBook book, string step, Stamp stamp)
    {
        var worked = step switch
        {
            StepNames.OpenTft or StepNames.StartOfDay => Settling.Pass(book with { Agenda = Agenda.Everything }, stamp),
            StepNames.Mark => PositionMarks.Mark(book, stamp),
            StepNames.Novate => Novate(book, stamp),
            StepNames.Roll => ValueDateRoll.Roll(book, stamp),
            StepNames.SettleInBatch => Settling.Batch(book, stamp),
            StepNames.ExchangePayments => PaymentExchange.Run(book, stamp),
            StepNames.Extract => PositionMarks.Mark(book, stamp)
                .Then(marked => Extraction.Run(marked, stamp))
                .Then(netted => ValueDateRoll.Roll(netted, stamp)),
            StepNames.Close => Holds.ReleaseAll(book).Then(released => Close(released, stamp)),
            _ => throw new ArgumentException($"The securities book has no step {step}.", nameof(step)),
        };
        return new(worked.Book, worked.Summary, []);
    }

    // Positions have just been marked, so this changes nothing unless the operator has since admitted a corrected price.
    private static Worked Novate(SecuritiesBook book, Stamp stamp) => Extraction.Run(PositionMarks.Mark(book, stamp).Book, stamp);

    private static Worked Close(SecuritiesBook book, Stamp stamp) =>
        new(book with { Positions = book.Positions.Close(stamp.Date), Holdings = book.Holdings.Close(stamp.Date) }, "Closed.");
}
