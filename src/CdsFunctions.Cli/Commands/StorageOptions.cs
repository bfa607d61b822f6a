using System.CommandLine;

namespace CdsFunctions.Cli.Commands;

/// <summary>The options that tell a command where a house is stored.</summary>
internal sealed class StorageOptions
{
    public Option<string> Data { get; } =
        new("--data")
        {
            Description = "The folder that holds the house's data",
            HelpName = "DIR",
            DefaultValueFactory = _ => "cds-data",
        };

    public Option<string> Storage { get; } =
        new("--storage")
        {
            Description =
                "The connection string of a storage account to use instead of the Azurite emulator. "
                + $"Defaults to {Variables.Storage}",
            HelpName = "CONNECTION",
        };

    /// <summary>Returns the storage account's connection string, or null if the house is stored in a folder.</summary>
    public string? ConnectionIn(ParseResult parsed) => parsed.GetValue(Storage) ?? Variables.Read(Variables.Storage);
}
