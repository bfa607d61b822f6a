namespace CdsFunctions.Cli;

/// <summary>
/// The environment variables that only <c>cds</c> reads. The variables that the app reads are in <c>HouseOptions</c>.
/// </summary>
internal static class Variables
{
    public const string Url = "CDS_URL";
    public const string Key = "CDS_KEY";
    public const string Storage = "CDS_STORAGE";

    /// <summary>Returns an environment variable's value, or null if the variable is empty or not set.</summary>
    public static string? Read(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    public static Dictionary<string, string?> StartingWith(string prefix) =>
        Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith(prefix, StringComparison.Ordinal) && Read(name) is not null)
            .ToDictionary(name => name, Read);
}
