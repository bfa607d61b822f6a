using System.Diagnostics;

namespace CdsFunctions.Trials;

/// <summary>Runs the real <c>cds</c> command in a process of its own.</summary>
internal static class Cds
{
    public static ProcessStartInfo Command(params string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "cds.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            Environment = { ["CDS_STORAGE"] = null },
        };

    /// <summary>Times a whole replay, from the start of the process to its exit.</summary>
    public static async Task<(TimeSpan Time, long PeakBytes)> ReplayAsync(
        string scenario,
        string folder,
        params string[] more
    )
    {
        var stopwatch = Stopwatch.StartNew();
        using var process = Process.Start(Command(["replay", scenario, "--out", folder, .. more]))!;
        var output = process.StandardOutput.ReadToEndAsync();
        long peak = 0;
        while (!output.IsCompleted)
        {
            peak = Math.Max(peak, PeakOf(process));
            await Task.WhenAny(output, Task.Delay(50));
        }

        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (stopwatch.Elapsed, peak)
            : throw new InvalidOperationException($"The replay failed: {await output}");
    }

    public static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // The process has just ended.
        }
    }
}
