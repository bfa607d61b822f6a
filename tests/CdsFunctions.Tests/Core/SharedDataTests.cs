namespace CdsFunctions.Tests.Core;

public sealed class SharedDataTests
{
    private readonly Desk desk = new();

    [Fact]
    public void A_holiday_from_the_file_moves_value_dates()
    {
        desk.Accept("HOUSE", "holidays", Csv("date,calendar,closed", "2026-11-03,TSX,Y")).Prices($"{Rail},CAD,10");

        desk.Trades($"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS").At("18:00");

        Assert.Equal(["A1 2026-11-04 100", "B1 2026-11-04 -100"], desk.Positions());
    }

    [Fact]
    public void The_file_can_open_a_day_that_the_rules_close()
    {
        desk.Accept("HOUSE", "holidays", Csv("date,calendar,closed", "2026-11-11,CAD,N"));

        Assert.True(desk.Derivatives.SharedData.Calendar.IsPaymentDay(Currency.CAD, Day("2026-11-11")));
    }

    [Fact]
    public void A_count_of_days_is_a_whole_number() =>
        Assert.Equal(["2 value BAD_VALUE"], desk.Errors("HOUSE", "settings", Csv("key,value", "buy-in.days,2.9")));

    [Fact]
    public void A_day_that_has_begun_cannot_be_closed() =>
        Assert.Equal(
            ["2 date IN_USE"],
            desk.Errors("HOUSE", "holidays", Csv("date,calendar,closed", "2026-11-02,TSX,Y"))
        );

    [Fact]
    public void A_setting_moves_its_step()
    {
        desk.Accept("HOUSE", "settings", Csv("key,value", "time.extraction,17:30")).Prices($"{Rail},CAD,10");
        desk.Trades($"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS");

        Assert.Empty(desk.At("17:29").Positions());
        Assert.NotEmpty(desk.At("17:30").Positions());
    }

    [Theory]
    [InlineData("time.nap,13:00", "2 key UNKNOWN_SETTING")]
    [InlineData("fx.usd,0", "2 value BAD_VALUE")]
    [InlineData("time.close,7pm", "2 value BAD_VALUE")]
    [InlineData("time.close,17:00", "2 value BAD_VALUE")]
    [InlineData("time.start-of-day,08:00", "2 value IN_USE")]
    [InlineData("time.net-payment,07:15", "2 value IN_USE")]
    public void A_setting_that_would_break_the_day_is_refused(string row, string error) =>
        Assert.Equal([error], desk.Errors("HOUSE", "settings", Csv("key,value", row)));

    [Theory]
    [InlineData("A", "prices", "WRONG_SENDER")]
    [InlineData("X", "holds", "WRONG_SENDER")]
    [InlineData("NOBODY", "holds", "UNKNOWN_SENDER")]
    [InlineData("C", "gcm", "UNKNOWN_SENDER")]
    public void A_sender_sends_only_its_own_kinds(string sender, string kind, string code) =>
        Assert.Equal([code], desk.Errors(sender, kind, "anything"));
}
