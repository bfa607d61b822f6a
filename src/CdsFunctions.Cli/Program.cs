using System.CommandLine;
using System.Globalization;
using CdsFunctions.Cli.Commands;
using CdsFunctions.Cli.Host;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Cli;

internal static class Program
{
    private const int Interrupted = 130;

    private static async Task<int> Main(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        // Rules fetch pages while they wait, and the pool is slow to grow when its few threads are blocked.
        ThreadPool.SetMinThreads(32, 32);

        var cds = new RootCommand("A central counterparty and securities depository.")
        {
            DemoCommand.Declare(),
            ServeCommand.Declare(),
            ReplayCommand.Declare(),
            CheckCommand.Declare(),
            BacktestCommand.Declare(),
            CustodyCommands.Verify(),
            CustodyCommands.Backup(),
            CustodyCommands.Restore(),
        };
        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,

            // Time for Azurite to save.
            ProcessTerminationTimeout = TimeSpan.FromMinutes(2),
        };
        try
        {
            return await cds.Parse(args).InvokeAsync(configuration);
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception failure)
        {
            await Console.Error.WriteLineAsync(
                failure is CommandException or UnusableStoreException
                    ? failure.Message
                    : $"cds failed: {PlainLog.Describe(failure)}"
            );
            return 1;
        }
    }
}
