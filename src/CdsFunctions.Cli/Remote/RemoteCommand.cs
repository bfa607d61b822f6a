using System.CommandLine;
using CdsFunctions.App.Hosting;

namespace CdsFunctions.Cli.Remote;

/// <summary>
/// A command that works on a running house, on this computer or on Azure. The command uses only the house's API.
/// </summary>
internal sealed class RemoteCommand : CdsCommand
{
    private const string Laptop = "http://127.0.0.1:7071";

    private readonly Option<string> url = new("--url")
    {
        Description = $"The house's address. Defaults to {Variables.Url}, or else {Laptop}",
        HelpName = "URL",
    };

    private readonly Option<string> key = new("--key")
    {
        Description =
            $"Your API key. It is safer to set {Variables.Key}, because other users can see a command's arguments",
        HelpName = "KEY",
    };

    private readonly Option<bool> json = new("--json")
    {
        Description = "Print the result as JSON, for use in a script",
    };

    /// <summary>Declares a command, and adds the options that every remote command has.</summary>
    /// <param name="takes">The command's own arguments and options.</param>
    public RemoteCommand(string name, string description, string example, IEnumerable<Symbol> takes, Work work)
        : base(name, description, example)
    {
        Symbol[] symbols = [.. takes, json, url, key];
        symbols.OfType<Argument>().ToList().ForEach(Add);
        symbols.OfType<Option>().ToList().ForEach(Add);
        SetAction(
            async (parsed, cancellation) =>
            {
                var address = AddressIn(parsed);
                using var house = new HouseClient(address, KeyIn(parsed, address), cancellation);
                return (int)await work(house, parsed, new(parsed.InvocationConfiguration, parsed.GetValue(json)));
            }
        );
    }

    public delegate Task<Exit> Work(HouseClient house, ParseResult parsed, Printer printer);

    private Uri AddressIn(ParseResult parsed)
    {
        var text = parsed.GetValue(url) ?? Variables.Read(Variables.Url) ?? Laptop;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw new CommandException($"'{text}' is not the address of a house. Give one such as {Laptop}.");
        }

        return address.Scheme == Uri.UriSchemeHttps || address.IsLoopback
            ? address
            : throw new CommandException($"Your key would travel to {address.Host} unencrypted. Use https.");
    }

    /// <summary>
    /// Returns the key to send, or null if there is none. The operator's key that a local house was started with is
    /// used only for a loopback address, so that key is never sent to another computer.
    /// </summary>
    private string? KeyIn(ParseResult parsed, Uri address)
    {
        var given = parsed.GetValue(key)
            ?? Variables.Read(Variables.Key)
            ?? (address.IsLoopback ? Variables.Read(HouseOptions.OperatorKeySetting) : null);
        return given?.Trim() is not { Length: > 0 } trimmed ? null
            : trimmed.All(character => character is >= ' ' and <= '~') ? trimmed
            : throw new CommandException("The key has a character that no key has. Copy it again.", Exit.Denied);
    }
}
