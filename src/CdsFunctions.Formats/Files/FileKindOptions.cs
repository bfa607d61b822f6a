using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>Who may send a kind of file, and how it is judged.</summary>
/// <param name="Senders">Besides the operator, who may send anything.</param>
/// <param name="RowByRow">Good rows go on and each bad one is listed. Otherwise one bad row rejects the file.</param>
public sealed record FileKindOptions(string Name, string About, Roles Senders = Roles.None, bool RowByRow = false)
{
    /// <summary>The book keeps a record of refused rows, so even a rejected file adds to it. Only row by row.</summary>
    public bool RecordsRefusals { get; init; }

    /// <summary>It changes the settings or the calendar, which the log itself must follow.</summary>
    public bool ChangesSharedData { get; init; }

    public int MostLines { get; init; } = FileLimits.Lines;

    public string SendersInWords =>
        Senders == Roles.None
            ? "the operator"
            : "a " + Senders.ToString().ToLowerInvariant().Replace(", ", " or ", StringComparison.Ordinal);
}
