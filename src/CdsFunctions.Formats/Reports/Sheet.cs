namespace CdsFunctions.Formats.Reports;

/// <summary>Named columns, and rows that are made as they are read.</summary>
public sealed record Sheet(IReadOnlyList<string> Columns, IEnumerable<Cell[]> Rows)
{
    /// <summary>For the views that show them. CSV holds plain rows.</summary>
    public IReadOnlyList<Subtotal> Subtotals { get; init; } = [];
}

/// <summary>Sums of some columns, for each value of others. Both are names with spaces between.</summary>
public sealed record Subtotal(string By, string Of);
