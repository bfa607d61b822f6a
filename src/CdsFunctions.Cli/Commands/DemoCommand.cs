using System.CommandLine;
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
        var command = new Command("demo", "Make up a small market, clear three days of it, and tell what happened.")
        {
            folder,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var narrator = new Narrator(ConsoleOn(parsed.InvocationConfiguration.Output));
                narrator.Say(
                    "Opening a clearing house: the Functions app, on Durable Task and Azurite. This takes a few seconds."
                );
                await using var rehearsal = await Rehearsal.StartAsync(Story.Opening, narrator.Say, cancellation);
                await new Story(new Stage(rehearsal, narrator, parsed.GetValue(folder)!), narrator).TellAsync();
            }
        );
        return command;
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
