namespace CdsFunctions.Tests.Derivatives.Gcm;

public sealed class GcmWindowTests
{
    private readonly Desk desk = new Desk().Futures(
        "1,2026-11-02,Z,10,120,A,OMNI,O,B,FIRM,O",
        "2,2026-11-02,Z,4,120,B,OMNI,O,A,FIRM,O"
    );

    [Fact]
    public void Each_step_counts_the_mismatches_that_are_outstanding_at_its_time()
    {
        // A declares 7 of its 10 contracts. B has 4 contracts and declares nothing.
        desk.At("18:30").Accept("A", "gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,007,Z,7,0"));
        desk.At("19:30").Accept("A", "gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,007,Z,10,0"));
        desk.At("20:45");

        Assert.Equal(
            "Opened the GCM window until 20:45. Mismatches outstanding: 2, at 2 members. "
                + "Members that have not declared today: 1.",
            desk.Summaries["open-gcm-window"]
        );
        Assert.Equal(
            "Closed the GCM window. Mismatches outstanding: 1, at 1 member. Members that have not declared today: 1.",
            desk.Summaries["close-gcm-window"]
        );
    }

    [Theory]
    [InlineData(StepNames.OpenGcmWindow)]
    [InlineData(StepNames.CloseGcmWindow)]
    public void Neither_step_takes_a_payment_that_is_due_or_changes_anything_else(string step)
    {
        // Tonight's settlement is due at 08:15 tomorrow, so any other step that ran at the time given here would
        // collect the settlement.
        var book = desk.SettlementPrices("Z,121").At("21:00").Derivatives;
        var late = new PostingContext(Day("2026-11-03"), Toronto("2026-11-03T19:00"), 1000);

        Assert.NotSame(
            book.Payments,
            ((DerivativesBook)book.Run(StepNames.CollectCalls, late, desk.Solver).Book).Payments
        );
        Assert.Same(book, book.Run(step, late, desk.Solver).Book);
    }
}
