using System.CommandLine;
using CdsFunctions.App.Requests;
using CdsFunctions.Cli.Demo;
using CdsFunctions.Cli.Host;
using Spectre.Console;

namespace CdsFunctions.Cli.Commands;

/// <summary>
/// The <c>cds demo</c> command, which clears a small made-up market in a temporary sandbox and describes each step.
/// </summary>
internal static class DemoCommand
{
    private const int PlainWidth = 110;

    public static Command Declare()
    {
        var folder = new Option<string>("--out")
        {
            Description = "The folder to write the demo's files and reports to",
            HelpName = "DIR",
            DefaultValueFactory = _ => "cds-demo",
        };
        var serve = new Option<bool>("--serve")
        {
            Description = "After the demo, serve the web console on the same market, with some problems for you to fix",
        };
        var port = ServeCommand.PortOption();
        var command = new CdsCommand(
            "demo",
            "Clear three days of a small made-up market, and describe what happens.",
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

    /// <summary>Runs the demo, and then serves the console if a port is given.</summary>
    /// <param name="port">The port on which to serve the console, or null to exit when the demo ends.</param>
    private static async Task<int> RunAsync(
        DemoPrinter printer,
        string folder,
        int? port,
        CancellationToken cancellation
    )
    {
        ServeCommand.RefuseIfTaken(port ?? 0);
        printer.Say(
            "Starting a clearing house: the Functions app, running on Durable Task and the Azurite storage "
                + "emulator. This takes a few seconds."
        );
        await using var sandbox = await TemporarySandbox.StartAsync(
            DemoScript.Opening,
            printer.Say,
            cancellation,
            port ?? 0
        );
        var (runner, market) = (new DemoRunner(sandbox, printer, folder), new Market());
        var story = new DemoScript(runner, printer, market);
        await story.TellAsync();
        if (port is null)
        {
            story.PointOnward();
            return 0;
        }

        var evening = new DemoEvening(runner, market);
        await evening.SetAsync();
        await runner.SaveAsync();
        await InviteAsync(printer, sandbox.House, evening);
        await sandbox.House.RunTriggersAsync(cancellation);
        return 0;
    }

    private static async Task InviteAsync(DemoPrinter printer, LocalHouse house, DemoEvening evening)
    {
        printer.Heading("Thursday, 20:40: try the console");
        await IntroduceAsync(
            DemoEvening.Member,
            "A member's clerk",
            "You have not declared your clients' positions, which raises your margin. Upload these two files. "
                + "The first has typing mistakes:",
            evening.FaultyFile,
            evening.CorrectedFile
        );
        await IntroduceAsync(
            DemoEvening.Participant,
            "A settlement desk",
            "Two positions have failed to settle, and a trade is waiting for your confirmation."
        );
        await IntroduceAsync(
            PartyId.House.Text,
            "The operator",
            "Run a default drill, or move the clock to 07:00 tomorrow to see the overnight settlement."
        );
        printer.Say("This house runs until you press Ctrl+C, and is then deleted.");
        printer.Say($"Sign in with one of those keys at {house.Address}");

        async Task IntroduceAsync(string party, string who, params string[] toDo)
        {
            printer.Say($"{who}, {party}: {(await house.Get<KeyRequests>().IssueAsync(new(party))).Key}");
            Array.ForEach(toDo, line => printer.Say($"  {line}"));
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
