using CdsFunctions.Domain.Securities.Events;
using static CdsFunctions.Tests.Securities.Events.EventMarket;

namespace CdsFunctions.Tests.Securities.Events;

/// <summary>Tests a corporate event that coincides with another event, a merger or a change.</summary>
public sealed class EventEdgeTests
{
    private const string Mergers = "participant,new_participant,effective_date";
    private const string Choices = "event_id,ledger,option,quantity";

    private readonly Desk desk = Open().Settings("time.overnight-margin,none");

    [Fact]
    public void Fractions_of_trades_are_claimed_from_the_seller_that_kept_them()
    {
        desk.Buys([.. Enumerable.Range(0, 10).Select(id => $"T{id} A1 100 B1 TFT 05")])
            .Event($"type=MCM new_isin={Tech} ratio=1.333")
            .At("2026-11-05T10:00")
            .Deposit($"B1,{Tech},1333")
            .Accept("A", "fraction-claims", Csv("ledger,isin", $"A1,{Tech}"));

        Assert.Equal(
            [$"A1 GA000 {Tech} 1330", $"A1 SA000 {Tech} 3", $"B1 GA000 {Tech} 3", $"B1 SA000 {Tech} -3"],
            desk.Held()
        );
    }

    [Fact]
    public void An_allotted_position_keeps_its_claim()
    {
        desk.Buys("1 A1 100 B1")
            .Event(
                "event_id=V type=VOL cash=11 payment_date=2026-11-04",
                "type=DIV cash=1 record_date=2026-11-04 ex_date=2026-11-04 payment_date=2026-11-06"
            )
            .At("2026-11-05T10:00")
            .Deposit($"B1,{Rail},100")
            .At("2026-11-06T16:00");

        Assert.Equal(["A1 100.00", "B1 -100.00"], desk.Paid("06"));
    }

    [Fact]
    public void Choices_follow_a_merger_and_outlast_a_change_to_another_option()
    {
        string[] Options(string cash) =>
            [
                $"type=MGO payment_date=2026-11-26 deadline=2026-11-20T12:00 option=C default=Y cash={cash}",
                $"type=MGO payment_date=2026-11-26 deadline=2026-11-20T12:00 option=S new_isin={Tech} ratio=2",
            ];
        desk.Deposit($"A1,{Rail},100")
            .Event(Options("10"))
            .Accept("A", "choices", Csv(Choices, "E,A1,S,100"))
            .Accept("HOUSE", "mergers", Csv(Mergers, "A,B,2026-11-25"))
            .Event(Options("10.01"))
            .At("2026-11-26T10:00");

        Assert.Equal([$"B1 GA000 {Tech} 200"], desk.Held());
    }

    [Fact]
    public void A_trade_that_carries_a_claim_cannot_be_changed()
    {
        desk.Enters("A", "C A1 100 B1 TFT")
            .Accept("B", "trade-actions", Csv("trade_id,trade_date,action", "C,2026-11-02,confirm"))
            .Event("type=DIV cash=1 record_date=2026-11-04")
            .At("2026-11-05T10:00");

        Assert.Equal(
            ["2 action WRONG_STATUS"],
            desk.Errors("A", "trade-actions", Csv("trade_id,trade_date,action,price", "C,2026-11-02,change,10.01"))
        );
    }

    [Fact]
    public void The_operator_washes_out_the_imbalance_that_a_deliverer_is_left_with()
    {
        desk.Buys("1 A1 1 B1", "2 C1 1 B1")
            .Event($"type=MCM new_isin={Tech} ratio=1.5")
            .At("2026-11-05T10:00")
            .Deposit($"B1,{Tech},3");
        Assert.Equal(["B1 - -1", "HOUSE - 1"], desk.Positions());

        Assert.Equal(
            ["2 ledger NO_POSITION"],
            desk.Errors("HOUSE", "imbalance-washouts", Csv("ledger,isin,currency", $"A1,{Tech},CAD"))
        );
        Assert.Empty(
            desk.Accept("HOUSE", "imbalance-washouts", Csv("ledger,isin,currency", $"B1,{Tech},CAD")).Positions()
        );
    }

    [Fact]
    public void A_merger_keeps_its_successor_and_passes_on_a_late_entitlement()
    {
        desk.Deposit($"A1,{Rail},100").Accept("HOUSE", "mergers", Csv(Mergers, "A,B,2026-11-24"));
        Assert.Equal(["2 participant IN_USE"], desk.Errors("B", "cns-withdrawals", Csv("participant", "B")));
        Assert.Equal(
            ["2 participant IN_USE"],
            desk.Errors("HOUSE", "ledgers", Csv("ledger,participant,cap_cad,cap_usd,initial_acv", "B1,C,0,0,0"))
        );

        desk.At("2026-11-24T10:00")
            .Event("type=SDV ratio=0.1 record_date=2026-11-20 payment_date=2026-11-25")
            .At("2026-11-25T19:30");

        Assert.Equal([$"B1 GA000 {Rail} 100", $"B1 SA000 {Rail} 10"], desk.Held());
    }

    [Fact]
    public void The_preview_shows_trades_that_are_converted_after_the_payment()
    {
        desk.Buys("T A1 50 B1 TFT 10", "C A1 60 B1 CNS 10").Event("type=RDM cash=12");

        var effects = EventRuns
            .Preview(desk.Securities, desk.Securities.Events.Find(new("E"))!, desk.Now)
            .Select(row => row.Item);

        Assert.Equal(
            1320,
            effects
                .Where(effect => effect is { Kind: EffectKind.CashTrade, Amount.Amount: > 0 })
                .Sum(effect => effect.Amount!.Value.Amount)
        );
    }

    [Fact]
    public void A_spin_off_needs_its_new_security() =>
        Assert.Equal(
            ["2 new_isin MISSING_VALUE"],
            desk.Errors("HOUSE", "events", EventFile("type=SPN ratio=0.5 record_date=2026-11-03"))
        );
}
