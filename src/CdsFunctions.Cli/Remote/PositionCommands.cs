using System.CommandLine;
using CdsFunctions.App.Requests;

namespace CdsFunctions.Cli.Remote;

/// <summary>The <c>cds positions</c> commands, which list CNS positions and derivatives positions.</summary>
internal static class PositionCommands
{
    public static Command Declare() =>
        new("positions", "Show your positions in a running house.")
        {
            Inquiry(
                "cns",
                "Show your positions in continuous net settlement (CNS).",
                "--ledger ASPEN01 --side R",
                PositionRequests.CnsFilters
            ),
            Inquiry(
                "derivatives",
                "Show your positions in futures and options.",
                "--member ASPEN",
                PositionRequests.DerivativeFilters
            ),
        };

    /// <summary>Declares one position inquiry. The command has an option for each filter of the API's route.</summary>
    private static RemoteCommand Inquiry(string name, string about, string example, IReadOnlyList<Parameter> filters)
    {
        var options = filters.ToDictionary(
            filter => filter.Name,
            filter => new Option<string>($"--{filter.Name.Replace('_', '-')}")
            {
                Description = filter.About,
                HelpName = filter.Choices is []
                    ? $"{filter.Shape}".ToUpperInvariant()
                    : string.Join('|', filter.Choices),
            }
        );
        return new(name, about, $"cds positions {name} {example}", options.Values, async (house, parsed, printer) =>
        {
            var query = HouseClient.Query(options.Select(option => (option.Key, parsed.GetValue(option.Value))));
            var pages = house.PagesAsync($"positions/{name}{query}", printer.Remark);
            await printer.ListAsync(pages, "There are no such positions.");
            return Exit.Done;
        });
    }
}
