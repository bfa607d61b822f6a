using System.Text.Json;
using CdsFunctions.Cli;

namespace CdsFunctions.Tests.Cli;

/// <summary>The exit code and output of a <c>cds</c> command that was run in the test's own process.</summary>
internal sealed record CommandResult(int Exit, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public static async Task<CommandResult> OfAsync(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        return new(await Program.RunAsync(arguments, output, error), $"{output}", $"{error}");
    }

    public string[] Items(string fields) => Json.GetProperty("items").Rows(fields);

    public override string ToString() => $"{Exit}: {Output}{Error}";
}
