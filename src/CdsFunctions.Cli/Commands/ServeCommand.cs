using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using CdsFunctions.App.Api;
using CdsFunctions.App.Cycle;
using CdsFunctions.App.Hosting;
using CdsFunctions.Cli.Emulator;
using CdsFunctions.Cli.Host;
using CdsFunctions.Storage.Keys;
using CdsFunctions.Storage.Log;

namespace CdsFunctions.Cli.Commands;

internal static class ServeCommand
{
    private const string StorageSetting = "CDS_STORAGE";

    public static Command Declare()
    {
        var data = new Option<string>("--data")
        {
            Description = "Where the house is kept",
            HelpName = "DIR",
            DefaultValueFactory = _ => "cds-data",
        };
        var port = new Option<ushort>("--port")
        {
            Description = "The API's port on loopback; 0 takes a free one",
            HelpName = "N",
            DefaultValueFactory = _ => 7071,
        };
        var clock = new Option<string>("--clock")
        {
            Description = "Make a new house a sandbox, whose clock starts then: 2026-09-28T07:30",
            HelpName = "TIME",
        };
        var storage = new Option<string>("--storage")
        {
            Description = $"Use this storage account and not Azurite. Also {StorageSetting}",
            HelpName = "CONNECTION",
        };
        var command = new Command(
            "serve",
            $"Run the house until it is stopped. {HouseOptions.OperatorKeySetting} sets the operator's key."
        )
        {
            data,
            port,
            clock,
            storage,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                var options = new HouseOptions
                {
                    ConnectionString = parsed.GetValue(storage) ?? Setting(StorageSetting),
                    OperatorKey = Setting(HouseOptions.OperatorKeySetting),
                    ServiceBus = Setting(HouseOptions.ServiceBusSetting),
                    SandboxStart =
                        parsed.GetValue(clock) is not { } time ? null
                        : Moment.TryParse(time, out var start) ? start
                        : throw new CommandException(
                            "--clock takes Toronto's date and time, such as 2026-09-28T07:30."
                        ),
                };
                return RunAsync(
                    parsed.GetValue(data)!,
                    parsed.GetValue(port),
                    options,
                    parsed.InvocationConfiguration,
                    cancellation
                );
            }
        );
        return command;
    }

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static async Task<int> RunAsync(
        string data,
        int port,
        HouseOptions options,
        InvocationConfiguration console,
        CancellationToken cancellation
    )
    {
        RefuseIfTaken(port);
        var isLocal = options.ConnectionString is null;
        await using var claim = isLocal ? Claim(data) : null;
        await using var azurite = isLocal
            ? await Azurite.StartAsync(data, [Azurite.Account], console.Output.WriteLine, cancellation)
            : null;
        options = options with { ConnectionString = options.ConnectionString ?? azurite!.ConnectionString() };
        await using var house = await LocalHouse.StartAsync(
            options,
            new(port, RepairsTail: isLocal) { Log = console.Error },
            cancellation
        );

        var clock = house.Get<HouseClock>();
        var now = await clock.NowAsync();
        await console.Output.WriteLineAsync($"Operator's key: {await OperatorKeyAsync(house, options, now)}");
        await console.Output.WriteLineAsync(
            $"Clock: {now} in Toronto, {(clock.IsSandbox ? "a sandbox that moves only by POST clock" : "real")}"
        );
        await console.Output.WriteLineAsync(
            $"Data: {(isLocal ? Path.GetFullPath(data) : "the storage account that you named")}"
        );
        await console.Output.WriteLineAsync($"Listening on {house.Address}{Gate.Root.TrimEnd('/')}");
        var running = azurite?.WaitForExitAsync(cancellation) ?? Task.Delay(Timeout.Infinite, cancellation);
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!cancellation.IsCancellationRequested)
        {
            throw new CommandException(
                "Azurite has stopped, and the house with it. Start it again: the last five seconds' work may need resending."
            );
        }

        await console.Output.WriteLineAsync("Stopping.");
        return 0;
    }

    /// <summary>Asked first, so that the user does not wait for storage to start only to be told this.</summary>
    private static void RefuseIfTaken(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
        }
        catch (SocketException)
        {
            throw new CommandException($"Port {port} is in use, or not allowed. Choose another with --port.");
        }
    }

    /// <summary>The system lets go of the lock when the process ends, however it ends.</summary>
    private static FileStream Claim(string data)
    {
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(data)
            : Directory.CreateDirectory(
                data,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        try
        {
            return new(Path.Combine(data, "house.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            throw new CommandException(
                $"Another house is using {Path.GetFullPath(data)}. Stop it, or choose another folder with --data."
            );
        }
    }

    private static async Task<string> OperatorKeyAsync(LocalHouse house, HouseOptions options, Moment now)
    {
        var keys = house.Get<KeyRing>();
        if (options.OperatorKey is not null)
        {
            return $"as in {HouseOptions.OperatorKeySetting}";
        }

        if (await keys.HasKeyAsync(PartyId.House))
        {
            return $"the one that was issued before. If it is lost, set {HouseOptions.OperatorKeySetting}";
        }

        await house.Get<HouseLog>().NoteAsync($"Issued a key to {PartyId.House}", now);
        return (await keys.IssueAsync(PartyId.House, now)).Key;
    }
}
