namespace CdsFunctions.Tests.Derivatives.Gcm;

/// <summary>Member A's omnibus account is 1,000 long and 900 short, as in the rules' examples.</summary>
public sealed class GcmTests
{
    private const string Forecast =
        "series book_long book_short declared_long declared_short balance_long balance_short";
    private const string Clients = "risk_account series long short source";

    private readonly Desk desk = new Desk()
        .Futures("1,2026-11-02,Z,1000,120,A,OMNI,O,B,FIRM,O", "2,2026-11-02,Z,900,120,B,FIRM,O,A,OMNI,O")
        .SettlementPrices("Z,120", "SOON,100")
        .At("19:00");

    [Fact]
    public void Declared_120_and_20_the_book_becomes_120_and_20_and_nothing_is_undeclared()
    {
        Declare("007,Z,120,0", "7,Z,0,20");

        Assert.Equal(["Z 1000 900 120 20 0 0"], desk.Report("MP53", Forecast));
        Assert.Contains("A OMNI Z 1000 900", desk.Contracts());
        Assert.Equal(["120 20"], desk.At("21:00").Report("MP51", "long short", viewer: "A"));
        Assert.Equal(["007 Z 120 0 today", "7 Z 0 20 today"], desk.Report("MP55", Clients));
    }

    [Fact]
    public void Declared_120_and_21_the_balance_is_880_and_879_and_margin_is_due_on_1759()
    {
        Declare("007,Z,120,21");

        Assert.Equal(["Z 1000 900 120 21 880 879"], desk.Report("MP53", Forecast));
        Assert.Equal(["1000 900"], desk.At("21:00").Report("MP51", "long short", viewer: "A"));
        Assert.Equal(
            ["007 237600.00", "BALANCE-LONG 2112000.00", "BALANCE-SHORT 2109600.00"],
            desk.Report("MS06", "risk_account margin", viewer: "A")
        );
    }

    [Fact]
    public void A_negative_balance_keeps_its_sign_and_is_margined_on_the_other_side()
    {
        Declare("007,Z,1003,890").At("21:00");

        Assert.Contains("BALANCE Z -3 10 today", desk.Report("MP55", Clients));
        Assert.Equal(
            ["007 271200.00", "BALANCE-SHORT 31200.00"],
            desk.Report("MS06", "risk_account margin", viewer: "A")
        );
    }

    [Fact]
    public void The_last_accepted_file_counts_even_if_it_repeats_the_first()
    {
        Declare("A,Z,100,0");
        Declare("B,Z,100,0");
        Declare("A,Z,100,0");
        desk.Send("A", "gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,C,NOPE,1,0"));

        Assert.Equal(["A Z 100 0 today"], desk.At("21:00").Report("MP55", Clients));
    }

    [Fact]
    public void MP54_lists_every_error_by_line_and_column()
    {
        desk.At("2026-11-03T19:00")
            .Send(
                "A",
                "gcm",
                Csv(
                    GcmHeader,
                    "2026-11-03,A,OMNI,1,Z,1,0",
                    "2026-11-03,A,OMNI,2,NOPE,1.5,0",
                    "2026-11-03,A,OMNI,3,SOON,1,0",
                    "2026-11-03,A,GONE,4,Z,1,0",
                    "2026-11-03,A,FIRM,5,Z,1,0",
                    "2026-11-03,B,GONE,6,Z,1,0",
                    "2026-11-02,A,OMNI,7,Z,1,",
                    "2026-11-03,A,OMNI,1,Z,2,0",
                    "2026-11-03,A,OMNI,Balance,Z,2,0"
                )
            );

        Assert.Equal(
            [
                "3 long BAD_QUANTITY",
                "3 series UNKNOWN_SERIES",
                "4 series EXPIRED_SERIES",
                "5 account UNKNOWN_ACCOUNT",
                "6 account NOT_OMNIBUS",
                "7 member WRONG_MEMBER",
                "8 short BAD_QUANTITY",
                "8 business_date WRONG_DATE",
                "9 series DUPLICATE_ROW",
                "10 client RESERVED",
            ],
            desk.Report("MP54", "line column code")
        );
        Assert.Empty(desk.Report("MP53", "series"));
    }

    [Theory]
    [InlineData("20:59:59", "2026-11-02,A,OMNI,1,Z,1,0", "- ACCEPTED")]
    [InlineData("21:00", "2026-11-02,A,OMNI,1,NOPE,x,0", "- LATE")]
    [InlineData("21:00", "", "- LATE")]
    [InlineData("21:00", "2026-11-03,A,OMNI,1,Z,1,0", "- ACCEPTED")]
    [InlineData("20:59", "2026-11-03,A,OMNI,1,Z,1,0", "2 WRONG_DATE")]
    public void A_file_for_today_is_late_from_21_00(string time, string row, string result)
    {
        desk.At(time).Send("A", "gcm", Csv(GcmHeader, row));

        Assert.Equal([result], desk.Report("MP54", "line code"));
    }

    [Fact]
    public void A_header_alone_declares_that_there_are_no_positions()
    {
        desk.Accept("A", "position-changes", Csv(ChangeHeader, "A,OMNI,Z,transfer,100,long,FIRM"));

        Assert.Equal(["FIRM 100 0"], Declare().At("21:00").Report("MP51", "account long short", viewer: "A"));
    }

    [Fact]
    public void With_no_file_yesterdays_serves_once_less_its_expired_series()
    {
        Declare("007,Z,120,20", "007,SOON,5,5");

        Assert.Equal(["007 Z 120 20 previous"], desk.At("2026-11-03T21:00").Report("MP55", Clients));
        Assert.Equal(["BALANCE Z 120 20 none"], desk.At("2026-11-04T21:00").Report("MP55", Clients));
    }

    [Fact]
    public void With_never_a_file_nothing_is_adjusted_even_if_the_book_is_flat()
    {
        desk.Accept("A", "position-changes", Csv(ChangeHeader, "A,OMNI,Z,transfer,100,long,FIRM"));

        Assert.Equal(["BALANCE Z 900 900 none"], desk.At("21:00").Report("MP55", Clients));
    }

    [Fact]
    public void The_operator_may_declare_for_a_member()
    {
        desk.Accept("HOUSE", "gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,007,Z,100,0"));

        Assert.Equal(["007 Z 100 0 today"], desk.At("21:00").Report("MP55", Clients, viewer: "A"));
    }

    private Desk Declare(params string[] rows) =>
        desk.Accept("A", "gcm", Csv(GcmHeader, [.. rows.Select(row => $"2026-11-02,A,OMNI,{row}")]));
}
