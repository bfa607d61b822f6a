using System.ComponentModel;
using System.Diagnostics;

namespace CdsFunctions.Cli.Emulator;

/// <summary>Installs a pinned version of Azurite from npm on first use, into a folder of its own.</summary>
internal static class AzuriteInstallation
{
    public const string Version = "3.37.0";

    private const string HomeSetting = "CDS_HOME";
    private const string NodeIsMissing =
        "Node.js was not found: install version 20 or later from https://nodejs.org, and run this again.";

    public static string Home =>
        Variables.Read(HomeSetting) is { } home
            ? Path.GetFullPath(home)
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.Create
                ),
                "cdsfunctions"
            );

    /// <summary>Installs Azurite if necessary, and returns the path of its main script.</summary>
    public static async Task<string> EnsureAsync(Action<string> tell, CancellationToken cancellation)
    {
        _ = Node();
        var folder = Path.Combine(Home, $"azurite-{Version}");
        if (!Directory.Exists(folder))
        {
            tell(
                $"Installing Azurite {Version}, the storage emulator, in {folder}. This happens once, "
                    + "and takes about a minute."
            );
            await InstallAsync(folder, cancellation);
        }

        var main = Path.Combine(folder, "node_modules", "azurite", "dist", "src", "azurite.js");
        return File.Exists(main)
            ? main
            : throw new CommandException(
                $"The Azurite in {folder} is damaged: delete that folder, and run this again."
            );
    }

    public static string Node() =>
        OnPath(OperatingSystem.IsWindows() ? "node.exe" : "node") ?? throw new CommandException(NodeIsMissing);

    private static string? OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    /// <summary>
    /// Installs Azurite in a temporary folder, and then moves that folder into place. An installation that is
    /// unfinished, or that another process is still making, is therefore never used.
    /// </summary>
    private static async Task InstallAsync(string folder, CancellationToken cancellation)
    {
        var aside = Directory.CreateDirectory($"{folder}.{Guid.NewGuid():N}").FullName;
        try
        {
            await RunNpmAsync(aside, cancellation);
            Directory.Move(aside, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            // Another process finished installing Azurite first.
        }
        finally
        {
            if (Directory.Exists(aside))
            {
                Directory.Delete(aside, recursive: true);
            }
        }
    }

    private static async Task RunNpmAsync(string folder, CancellationToken cancellation)
    {
        var npm = OnPath(OperatingSystem.IsWindows() ? "npm.cmd" : "npm")
            ?? throw new CommandException(
                "npm was not found: install it with Node.js from https://nodejs.org, and run this again."
            );
        await File.WriteAllTextAsync(Path.Combine(folder, "package.json"), """{"private": true}""", cancellation);
        var start = new ProcessStartInfo(
            npm,
            ["install", $"azurite@{Version}", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"]
        )
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Start(start);
        using var stopOnCancel = cancellation.Register(() => process.Kill(entireProcessTree: true));
        var output = await Task.WhenAll(
            process.StandardError.ReadToEndAsync(cancellation),
            process.StandardOutput.ReadToEndAsync(cancellation)
        );
        await process.WaitForExitAsync(cancellation);
        if (process.ExitCode != 0)
        {
            var cause = string.Join(
                ' ',
                output[0].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Take(3)
            );
            throw new CommandException(
                $"npm could not install Azurite {Version}: check the network, and run this again. It said: {cause}"
            );
        }
    }

    public static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new CommandException($"{start.FileName} could not be started: {failure.Message}");
        }
    }
}
