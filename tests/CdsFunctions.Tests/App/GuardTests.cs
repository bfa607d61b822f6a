using System.Net;
using System.Text;
using CdsFunctions.App.Arrivals;
using CdsFunctions.Cli.Host;
using CdsFunctions.Tests.Faults;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.Tests.App;

[Collection(nameof(IntakeAzurite))]
public sealed class GuardTests(Emulator emulator)
{
    private static readonly string Deposit = Csv(DepositHeader, $"A1,{Rail},5");

    [Fact]
    public async Task A_key_is_rotated_by_issuing_another_and_revoking_it_for_both_the_API_and_the_queue()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.SharedSandbox(emulator.NewAccount()));
        var (old, fresh) = (
            await house.Operator.PostAsync("keys", new { party = "A" }),
            await house.Operator.PostAsync("keys", new { party = "A" })
        );
        var (before, after) = (
            new Caller(house.Host.Address, old.Text("key")),
            new Caller(house.Host.Address, fresh.Text("key"))
        );
        Assert.Equal(2, (await before.ListAsync("keys", "id")).Length);

        await Caller.JsonAsync(
            await house.Operator.SendAsync(HttpMethod.Delete, $"keys/{old.Text("id")}"),
            HttpStatusCode.OK
        );

        await before.GetAsync("keys", HttpStatusCode.Unauthorized);
        Assert.Equal([fresh.Text("id")], await after.ListAsync("keys", "id"));
        Assert.Equal(
            ("BAD_SIGNATURE", null),
            (await RefusalAsync(old.Text("signing_key")), await RefusalAsync(fresh.Text("signing_key")))
        );

        async Task<string?> RefusalAsync(string key) =>
            (
                await house
                    .Host.Get<Intake>()
                    .TakeMessageAsync(Simulator.Script.Message("m", new("", "A", "withdrawals", Deposit), key))
            )
                .Message
                .Refusal
                ?.Code;
    }

    [Fact]
    public async Task Every_action_of_the_operator_is_on_record()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.SharedSandbox(emulator.NewAccount()));
        var key = await house.Operator.PostAsync("keys", new { party = "A" });
        await house.AcceptAsync("HOUSE", "deposits", Deposit);
        await house.AcceptAsync("A", "withdrawals", Deposit);
        await new Caller(house.Host.Address, key.Text("key")).FileAsync("withdrawals", Deposit);
        await house.Operator.PostAsync("sas", new { party = "A" });
        await house.Operator.SendAsync(HttpMethod.Delete, $"keys/{key.Text("id")}");
        await house.Operator.MoveClockAsync("2026-11-02T08:20");

        var page = await house.Operator.GetAsync("actions?limit=3");

        Assert.Equal(
            [
                "Moved the clock to 2026-11-02T08:20",
                $"Revoked the key {key.Text("id")} of A",
                "Opened the inbox and outbox of A",
            ],
            page.GetProperty("items").Rows("action")
        );
        Assert.Equal(
            ["Sent withdrawals for A", "Sent deposits", "Issued a key to A"],
            await house.Operator.ListAsync(page.Text("next"), "action")
        );
    }

    [Fact]
    public async Task While_storage_is_unreachable_the_answer_is_503_no_key_is_logged_and_then_the_house_goes_on()
    {
        using var cable = new TcpProxy(emulator.NewAccount());
        var log = new Overheard();
        await using var house = new RunningHouse(
            await LocalHouse.StartAsync(
                RunningHouse.SharedSandbox(cable.Connection),
                new() { Log = TextWriter.Null, Configure = services => services.AddSingleton<ILoggerProvider>(log) }
            )
        );
        await house.AcceptAsync("HOUSE", "marketplaces", Csv("marketplace,name", "X,X"));
        var issued = await house.Operator.PostAsync("keys", new { party = "A" });

        cable.PullOut();
        Assert.Matches(
            "^(Table|Blob) storage cannot be reached.$",
            (await house.Operator.GetAsync("health", HttpStatusCode.ServiceUnavailable)).Text("detail")
        );
        await new Caller(house.Host.Address, issued.Text("key")).GetAsync(
            "positions/cns",
            HttpStatusCode.ServiceUnavailable
        );
        await Caller.JsonAsync(await SendAsync(), HttpStatusCode.ServiceUnavailable);
        cable.PlugIn();

        await Caller.JsonAsync(await SendAsync(), HttpStatusCode.OK);
        Assert.Equal("ok", (await house.Operator.MoveClockAsync("2026-11-02T08:20")).Text("status"));
        Assert.Equal(2, (await house.Operator.ListAsync("reports/2026-11-02/submissions", "kind")).Length);
        Assert.Contains(log.Lines, line => line.Contains("positions/cns failed", StringComparison.Ordinal));
        string[] secrets =
        [
            RunningHouse.OperatorKey,
            issued.Text("key"),
            cable.Connection.Split("AccountKey=")[1].Split(';')[0],
            "PRIVATE KEY",
        ];
        Assert.DoesNotContain(log.Lines, line => secrets.Any(line.Contains));

        Task<HttpResponseMessage> SendAsync() =>
            house.Operator.SendAsync(
                HttpMethod.Post,
                "files/marketplaces?wait=true",
                new StringContent(Csv("marketplace,name", "Y,Y")),
                ("Idempotency-Key", "one")
            );
    }

    [Fact]
    public async Task One_party_past_its_rate_does_not_slow_another()
    {
        await using var house = await RunningHouse.StartAsync(
            RunningHouse.SharedSandbox(emulator.NewAccount()) with
            {
                RequestsPerSecond = 2,
            }
        );
        var (greedy, other) = (await house.KeyForAsync("A"), await house.KeyForAsync("B"));

        var refused = await Caller.EventuallyAsync(
            async () =>
                (
                    await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => greedy.SendAsync(HttpMethod.Get, "keys")))
                ).FirstOrDefault(response => !response.IsSuccessStatusCode),
            response => response is not null
        );

        Assert.Equal(
            (HttpStatusCode.TooManyRequests, TimeSpan.FromSeconds(1)),
            (refused!.StatusCode, refused.Headers.RetryAfter?.Delta)
        );
        await other.GetAsync("keys");
    }

    [Fact]
    public async Task A_body_that_says_it_is_too_large_is_refused_unread()
    {
        await using var house = await RunningHouse.StartAsync(RunningHouse.SharedSandbox(emulator.NewAccount()));
        using var body = new StringContent("") { Headers = { ContentLength = 5L << 30 } };

        var problem = await Caller.JsonAsync(
            await house.Operator.SendAsync(HttpMethod.Post, "files/trades", body, ("Expect", "100-continue")),
            HttpStatusCode.RequestEntityTooLarge
        );

        Assert.Equal("TOO_LARGE The file is larger than 4,096 MB.", problem.Text("code detail"));
    }

    [Fact]
    public async Task A_users_text_stays_text_in_a_path_a_header_a_filter_and_a_spreadsheet()
    {
        await using var house = await RunningHouse.OpenAsync(
            RunningHouse.SharedSandbox(emulator.NewAccount(), "2026-11-02T20:50")
        );
        var member = await house.KeyForAsync("A");
        var name = Uri.EscapeDataString("../../outbox-b/x\r\nSet-Cookie: a=b");
        var declaration = Csv(
            GcmHeader,
            "2026-11-02,A,OMNI,=1+1,Z,1,0",
            "2026-11-02,A,OMNI,007,Z,2,0",
            "2026-11-02,A,OMNI,7,Z,3,0"
        );

        using var answer = await member.SendAsync(
            HttpMethod.Post,
            $"files/gcm?wait=true&name={name}",
            new StringContent(declaration),
            ("Idempotency-Key", "' or RowKey ne '")
        );
        await house.Operator.MoveClockAsync("2026-11-02T21:00");
        using var report = await member.SendAsync(HttpMethod.Get, "reports/2026-11-02/MP55");
        var csv = Encoding.UTF8.GetString(await report.Content.ReadAsByteArrayAsync());

        Assert.False(answer.Headers.Contains("Set-Cookie"));
        Assert.All(
            (await RunningHouse.NamesInAsync(house.Outbox("A")))
                .Where(blob => blob.Contains("Cookie", StringComparison.Ordinal))
                .DefaultIfEmpty(""),
            blob => Assert.Matches("^answers/gcm/[^/\\s]+$", blob)
        );
        Assert.All([",'=1+1,", ",007,", ",7,"], client => Assert.Contains(client, csv, StringComparison.Ordinal));
        Assert.Empty(
            await house.Operator.ListAsync($"alerts?after={Uri.EscapeDataString("z' or RowKey ne '")}", "message")
        );
        await member.GetAsync($"reports/2026-11-02/{Uri.EscapeDataString("MP55\r\nA: b")}", HttpStatusCode.NotFound);
    }

    /// <summary>A logger that records every line that the house logs.</summary>
    private sealed class Overheard : ILoggerProvider, ILogger
    {
        public System.Collections.Concurrent.ConcurrentBag<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            Microsoft.Extensions.Logging.EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Lines.Add($"{formatter(state, exception)} {exception}");

        public void Dispose() { }
    }
}
