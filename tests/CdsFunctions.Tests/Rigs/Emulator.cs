using CdsFunctions.Cli.Emulator;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Tests.Rigs;

/// <summary>
/// Runs a real Azurite for a group of tests that need storage. Each test takes an empty account of its own.
/// </summary>
public sealed class Emulator : IAsyncLifetime
{
    private const int Accounts = 150;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("cds-tests-");
    private Azurite? azurite;
    private int taken;

    public static StorageAccount Open(string connection) =>
        new(new AzureBlobs(new(connection)), new AzureTables(new(connection)));

    public string NewAccount() => azurite!.ConnectionString(AccountName(Interlocked.Increment(ref taken)));

    public async Task InitializeAsync() =>
        azurite = await Azurite.StartAsync(
            folder.FullName,
            Enumerable.Range(1, Accounts).Select(AccountName),
            _ => { },
            CancellationToken.None
        );

    public async Task DisposeAsync()
    {
        await (azurite?.DisposeAsync() ?? ValueTask.CompletedTask);
        folder.Delete(recursive: true);
    }

    private static string AccountName(int number) => $"house{number}";
}
