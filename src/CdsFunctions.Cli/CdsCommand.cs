using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace CdsFunctions.Cli;

/// <summary>A command whose help ends with an example.</summary>
internal class CdsCommand(string name, string description, string example) : Command(name, description)
{
    public string Example => example;

    /// <summary>Returns every runnable command under a parent, with the command's path as the user types it.</summary>
    public static IEnumerable<(string Path, CdsCommand Command)> Under(Command parent, string path = "cds") =>
        parent.Subcommands.SelectMany(child =>
            child is CdsCommand command ? [($"{path} {child.Name}", command)] : Under(child, $"{path} {child.Name}")
        );

    public static void ShowExamplesInHelp(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
    }

    /// <summary>Prints the standard help, followed by the command's example.</summary>
    private sealed class HelpWithExample(HelpAction usual) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var exit = usual.Invoke(parseResult);
            var asked = parseResult.CommandResult.Command;
            var example = (asked as CdsCommand ?? Under(asked).First().Command).Example;
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Example:");
            output.WriteLine($"  {example}");
            return exit;
        }
    }
}
