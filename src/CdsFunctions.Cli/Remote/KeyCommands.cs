using System.CommandLine;

namespace CdsFunctions.Cli.Remote;

/// <summary>The <c>cds key</c> commands, which issue, list and revoke API keys.</summary>
internal static class KeyCommands
{
    public static Command Declare() =>
        new("key", "Issue, list and revoke the keys of a running house.") { Issue(), List(), Revoke() };

    private static RemoteCommand Issue()
    {
        var party = new Argument<string>("PARTY") { Description = "The party that the key is for" };
        return new(
            "issue",
            "Issue a key, which is shown only once. With --json, the signing key for queue messages is shown too.",
            "cds key issue ASPEN",
            [party],
            async (house, parsed, printer) =>
            {
                // Only the key goes to standard output, so that a shell script can capture the key.
                var issued = await house.PostAsync("keys", new { party = parsed.GetValue(party) });
                printer.Remark(
                    $"Issued the key {issued.Text("id")} to {issued.Text("party")}. It will not be shown again."
                );
                printer.Show(issued, issued.Text("key"));
                return Exit.Done;
            }
        );
    }

    private static RemoteCommand List() =>
        new(
            "list",
            "List your keys. The operator sees every party's keys.",
            "cds key list",
            [],
            async (house, _, printer) =>
            {
                await printer.ListAsync(house.PagesAsync("keys"), "No key has been issued.");
                return Exit.Done;
            }
        );

    private static RemoteCommand Revoke()
    {
        var id = new Argument<string>("ID") { Description = "The key's id, which cds key list shows" };
        return new("revoke", "Revoke a key.", "cds key revoke 0a1b2c3d4e5f6a7b", [id], async (house, parsed, printer) =>
        {
            var revoked = await house.JsonAsync(HttpMethod.Delete, HouseClient.Route("keys", parsed.GetValue(id)!));
            printer.Show(
                revoked,
                $"Revoked the key {parsed.GetValue(id)} of {revoked.GetProperty("items")[0].Text("party")}."
            );
            return Exit.Done;
        });
    }
}
