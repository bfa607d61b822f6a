namespace CdsFunctions.Cli.Emulator;

/// <summary>A house's folder, which only its owner can read, and the Azurite that serves it.</summary>
internal sealed class HouseFolder(string connectionString, FileStream? claim = null, Azurite? azurite = null)
    : IAsyncDisposable
{
    private const string LockName = "house.lock";
    private const string ConnectionName = "house.connection";

    public string ConnectionString => connectionString;

    /// <summary>Null if it is another process's.</summary>
    public Azurite? Azurite => azurite;

    public static async Task<HouseFolder> ClaimAsync(
        string path,
        Action<string> tell,
        CancellationToken cancellation
    ) =>
        await StartAsync(
            path,
            TryLock(path)
                ?? throw new CommandException(
                    $"Another house is using {Path.GetFullPath(path)}. Stop it, or choose another folder with --data."
                ),
            tell,
            cancellation
        );

    /// <summary>Shares the storage of the house that is running there, if one is.</summary>
    public static async Task<HouseFolder> VisitAsync(
        string path,
        Action<string> tell,
        CancellationToken cancellation
    ) =>
        !File.Exists(Path.Combine(path, ConnectionName))
            ? throw new CommandException($"There is no house in {Path.GetFullPath(path)}. Name its folder with --data.")
        : TryLock(path) is { } claim ? await StartAsync(path, claim, tell, cancellation)
        : new(await File.ReadAllTextAsync(Path.Combine(path, ConnectionName), cancellation));

    public async ValueTask DisposeAsync()
    {
        await using (claim)
        {
            await (azurite?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
    }

    private static async Task<HouseFolder> StartAsync(
        string path,
        FileStream claim,
        Action<string> tell,
        CancellationToken cancellation
    )
    {
        var azurite = await Azurite.StartAsync(path, [Azurite.Account], tell, cancellation);
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        await using var file = new StreamWriter(Path.Combine(path, ConnectionName), options);
        await file.WriteAsync(azurite.ConnectionString());
        return new(azurite.ConnectionString(), claim, azurite);
    }

    /// <summary>The system lets go of the lock when the process ends, however it ends.</summary>
    private static FileStream? TryLock(string path)
    {
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(
                path,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );
        try
        {
            return new(Path.Combine(path, LockName), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }
    }
}
