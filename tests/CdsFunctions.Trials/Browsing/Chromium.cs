using Microsoft.Playwright;

namespace CdsFunctions.Trials.Browsing;

/// <summary>Finds and launches the browser for the trials.</summary>
internal static class Chromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    /// <summary>Launches the Chromium that <c>CDS_CHROMIUM</c> names, or else the first Chromium on the path.</summary>
    public static Task<IBrowser> LaunchAsync(IPlaywright playwright) =>
        playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath =
                    Environment.GetEnvironmentVariable("CDS_CHROMIUM")
                    ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
                        .Split(Path.PathSeparator)
                        .SelectMany(_ => Names, Path.Combine)
                        .FirstOrDefault(File.Exists)
                    ?? throw new InvalidOperationException("Install Chromium, or name it in CDS_CHROMIUM."),
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
}
