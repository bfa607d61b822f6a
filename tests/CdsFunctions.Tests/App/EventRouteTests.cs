using System.Net;
using System.Text.Json;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Publishing;
using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Tests.Securities.Events;

namespace CdsFunctions.Tests.App;

[Collection(nameof(ApiAzurite))]
public sealed class EventRouteTests(Emulator emulator)
{
    [Fact]
    public async Task An_event_is_previewed_for_each_caller_and_applies_once_though_its_first_attempts_die()
    {
        var rulebook = new DiesAfterWorking();
        await using var house = await RunningHouse.OpenAsync(
            RunningHouse.Sandbox(emulator.NewAccount(), "2026-11-04T17:00"),
            rulebook: rulebook
        );
        var participant = await house.KeyForAsync("A");
        await house.AcceptAsync("HOUSE", "prices", Csv(PriceHeader, $"2026-11-04,{Rail},CAD,10"));
        await house.AcceptAsync("HOUSE", "deposits", Csv(DepositHeader, $"C1,{Rail},10"));
        await house.AcceptAsync("X", "trades", Csv(TradeHeader, $"T,2026-11-04,,{Rail},CAD,100,10,A1,B1,CNS"));
        await house.AcceptAsync("HOUSE", "events", EventMarket.EventFile("type=RDM cash=11"));

        Assert.Equal(
            [
                "A1 position-allotted 100 -",
                "A1 trade-allotted 100 -1000.00",
                "A1 trade-converted 100 -1000.00",
                "A1 cash-trade 0 1100.00",
            ],
            await participant.ListAsync("events/e/preview", "ledger effect quantity amount")
        );
        Assert.Contains("B1", await house.Operator.ListAsync("events/E/preview?ledger=A1", "other_ledger"));
        Assert.Equal(["-"], (await participant.ListAsync("events/E/preview", "other_ledger")).Distinct());
        Assert.Equal(["110.00"], await house.Operator.ListAsync("events/E/preview?ledger=C1", "amount"));
        await participant.GetAsync("events/F/preview", HttpStatusCode.NotFound);
        await house.Operator.MoveClockAsync("2026-11-05T16:00");

        Assert.Equal(3, rulebook.Attempts);
        Assert.Equal(
            ["A1 100.00", "B1 -100.00", "C1 110.00"],
            await house.Operator.ListAsync("reports/2026-11-05/payments", "ledger amount")
        );
        await participant.GetAsync("events/E/preview", HttpStatusCode.Conflict);

        await house.Host.Get<MessagePublisher>().ToOutboxesAsync();
        var outbox = house.Outbox("A");
        var messages = await Task.WhenAll(
            (await RunningHouse.NamesInAsync(outbox))
                .Where(name => name.StartsWith("messages/", StringComparison.Ordinal))
                .Select(name => RunningHouse.ReadAsync(outbox, name))
        );
        Assert.Equal(
            ["CDST01N", "CDST10N", "CDSU01N"],
            messages
                .Where(message => message.Contains("\"event_id\":\"E\"", StringComparison.Ordinal))
                .Select(message => JsonElement.Parse(message).Text("code"))
                .Distinct()
        );
    }

    /// <summary>
    /// A rulebook whose first two attempts at the events step do all of the work and then throw, before the result can
    /// be committed.
    /// </summary>
    private sealed class DiesAfterWorking : Rulebook
    {
        public int Attempts { get; private set; }

        public override StepResult Run(IBook book, string step, PostingContext context, ISolver solver, Netter? netter)
        {
            var result = base.Run(book, step, context, solver, netter);
            return step == StepNames.ApplyEvents && ++Attempts < 3
                ? throw new InvalidOperationException("The host died.")
                : result;
        }
    }
}
