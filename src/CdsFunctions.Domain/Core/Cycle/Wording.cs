using System.Globalization;

namespace CdsFunctions.Domain.Core.Cycle;

public static class Wording
{
    /// <summary>"1 trade", "1,200 trades".</summary>
    public static string Count(long count, string thing) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {thing}{(count == 1 ? "" : "s")}");
}
