using System.CommandLine;
using CdsFunctions.App.Requests;
using CdsFunctions.Cli.Demo;
using CdsFunctions.Cli.Host;
using Spectre.Console;

namespace CdsFunctions.Cli.Commands;

internal static class DemoCommand
{
    private const int PlainWidth = 110;

    public static Command Declare()
    {
        var folder = new Option<string>("--out")
        {
            Description = "Where to write the files and reports",
            HelpName = "DIR",
            DefaultValueFactory = _ => "cds-demo",
        };
        var serve = new Option<bool>("--serve")
        {
            Description = "Then open the web console on it, with something to fix",
        };
        var port = ServeCommand.PortOption();
        var command = new CdsCommand(
            "demo",
            "Make up a small market, clear three days of it, and tell what happened.",
            "cds demo --serve"
        )
        {
            folder,
            serve,
            port,
        };
        command.SetAction(
            (parsed, cancellation) =>
                RunAsync(
                    new(ConsoleOn(parsed.InvocationConfiguration.Output)),
                    parsed.GetValue(folder)!,
                    parsed.GetValue(serve) ? parsed.GetValue(port) : null,
                    cancellation
                )
        );
        return command;
    }

    /// <param name="port">Null to stop when the story is told.</param>
    private static async Task<int> RunAsync(
        DemoPrinter narrator,
        string folder,
        int? port,
        CancellationToken cancellation
    )
    {
        ServeCommand.RefuseIfTaken(port ?? 0);
        narrator.Say(
            "Opening a clearing house: the Functions app, on Durable Task and Azurite. This takes a few seconds."
        );
        await using var sandbox = await TemporarySandbox.StartAsync(
            DemoScript.Opening,
            narrator.Say,
            cancellation,
            port ?? 0
        );
        var (stage, market) = (new DemoRunner(sandbox, narrator, folder), new Market());
        var story = new DemoScript(stage, narrator, market);
        await story.TellAsync();
        if (port is null)
        {
            story.PointOnward();
            return 0;
        }

        var scene = new DemoEvening(stage, market);
        await scene.SetAsync();
        await stage.SaveAsync();
        await InviteAsync(narrator, sandbox.House, scene);
        await sandbox.House.RunTriggersAsync(cancellation);
        return 0;
    }

    private static async Task InviteAsync(DemoPrinter narrator, LocalHouse house, DemoEvening scene)
    {
        narrator.Heading("Thursday, 20:40: over to you");
        await IntroduceAsync(
            DemoEvening.Member,
            "A member's clerk",
            "You have not declared, and it will cost you. Drop in these, the first with its typing mistakes:",
            scene.FaultyFile,
            scene.CorrectedFile
        );
        await IntroduceAsync(
            DemoEvening.Participant,
            "A settlement desk",
            "Two positions are failing, and a trade awaits your word."
        );
        await IntroduceAsync(
            PartyId.House.Text,
            "The operator",
            "Run a default drill, or move the clock to 07:00 tomorrow and see the night settle."
        );
        narrator.Say("This house lasts until Ctrl+C.");
        narrator.Say($"Sign in with one of those keys at {house.Address}");

        async Task IntroduceAsync(string party, string who, params string[] toDo)
        {
            narrator.Say($"{who}, {party}: {(await house.Get<KeyRequests>().IssueAsync(new(party))).Key}");
            Array.ForEach(toDo, line => narrator.Say($"  {line}"));
        }
    }

    private static IAnsiConsole ConsoleOn(TextWriter output)
    {
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(output) });
        if (!console.Profile.Out.IsTerminal)
        {
            console.Profile.Width = PlainWidth;
            console.Profile.Capabilities.Ansi = false;
        }

        return console;
    }
}
