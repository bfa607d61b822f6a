using System.CommandLine;
using CdsFunctions.App.Hosting;
using CdsFunctions.App.Verification;
using CdsFunctions.Cli.Emulator;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Backups;
using Microsoft.Extensions.DependencyInjection;

namespace CdsFunctions.Cli.Commands;

/// <summary>The commands that work on a house's storage, and start no house of their own.</summary>
internal static class StorageCommands
{
    private delegate Task<int> Work(IServiceProvider house, ParseResult parsed, CancellationToken cancellation);

    public static Command Verify() =>
        Declare(
            new(
                "verify",
                "Rebuild the books from the archive, and name the first commit that differs. The house may be running.",
                "cds verify --data cds-data"
            ),
            HouseFolder.VisitAsync,
            async (house, parsed, cancellation) =>
            {
                var results = await house.GetRequiredService<HouseVerifier>().RunAsync(cancellation);
                foreach (var (subject, count, rebuilt, fault) in results)
                {
                    var found = fault
                        ?? (
                            subject == HouseVerifier.Log ? $"Sound, to entry {count}."
                            : rebuilt == count ? $"Sound, to commit {count}."
                            : $"Balanced, to commit {count}. {count - rebuilt} of those were made under earlier rules: "
                                + "their pages and files match their hashes, but they were not rebuilt."
                        );
                    await parsed.InvocationConfiguration.Output.WriteLineAsync($"{subject}: {found}");
                }

                return results.Exists(result => result.Fault is not null) ? 1 : 0;
            }
        );

    public static Command Backup()
    {
        var file = new Argument<string>("FILE") { Description = "The zip file to write" };
        return Declare(
            new("backup", "Copy a house into one file. It may be running.", "cds backup house.zip") { file },
            HouseFolder.VisitAsync,
            async (house, parsed, _) =>
            {
                var (path, backup) = (parsed.GetValue(file)!, new Backup(house.GetRequiredService<StorageAccount>()));
                var manifest = await WholeFile.WriteAsync(path, backup.WriteAsync);
                await parsed.InvocationConfiguration.Output.WriteLineAsync(
                    $"Wrote {path}, to entry {manifest.Entries} of the log, at {manifest.At}."
                );
                return 0;
            }
        );
    }

    public static Command Restore()
    {
        var file = new Argument<FileInfo>("FILE") { Description = "What cds backup wrote" }.AcceptExistingOnly();
        return Declare(
            new(
                "restore",
                "Make a house from a backup, in an empty folder or account.",
                "cds restore house.zip --data restored"
            )
            {
                file,
            },
            HouseFolder.ClaimAsync,
            async (house, parsed, _) =>
            {
                await using var input = parsed.GetValue(file)!.OpenRead();
                var manifest = await new Backup(house.GetRequiredService<StorageAccount>()).RestoreAsync(input);
                await parsed.InvocationConfiguration.Output.WriteLineAsync(
                    $"Restored to entry {manifest.Entries} of the log, at {manifest.At}. Run cds verify, and then cds serve."
                );
                return 0;
            }
        );
    }

    private static CdsCommand Declare(
        CdsCommand command,
        Func<string, Action<string>, CancellationToken, Task<HouseFolder>> open,
        Work work
    )
    {
        var where = new StorageOptions();
        var account = new Option<string>("--account")
        {
            Description = "Use this storage account on Azure, as whoever has run az login",
            HelpName = "NAME",
        };
        command.Add(where.Data);
        command.Add(where.Storage);
        command.Add(account);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var identity = parsed.GetValue(account) is { } name ? IdentityFor(name) : null;
                await using var folder =
                    identity is not null ? null
                    : where.ConnectionIn(parsed) is { } named ? new(named)
                    : await open(
                        parsed.GetValue(where.Data)!,
                        parsed.InvocationConfiguration.Output.WriteLine,
                        cancellation
                    );
                await using var house = new ServiceCollection()
                    .AddLogging()
                    .AddClearingHouse(new() { ConnectionString = folder?.ConnectionString, Identity = identity })
                    .BuildServiceProvider();
                return await work(house, parsed, cancellation);
            }
        );
        return command;
    }

    private static AzureIdentity IdentityFor(string account) =>
        account.Length is >= 3 and <= 24 && account.All(char.IsAsciiLetterOrDigit)
            ? AzureIdentity.OfSignedInUser(account)
            : throw new CommandException("--account takes a storage account's name: 3 to 24 letters and digits.");
}
