namespace CdsFunctions.Formats.Reports;

/// <summary>A table of named columns. Its rows are computed lazily, as they are enumerated.</summary>
public sealed record Sheet(IReadOnlyList<string> Columns, IEnumerable<Cell[]> Rows)
{
    /// <summary>The subtotals that a view may show with the rows. CSV output contains only the rows.</summary>
    public IReadOnlyList<Subtotal> Subtotals { get; init; } = [];
}

/// <summary>Declares the sums of some columns, grouped by the values of other columns.</summary>
/// <param name="By">The names of the columns to group by, separated by spaces.</param>
/// <param name="Of">The names of the columns to sum, separated by spaces.</param>
public sealed record Subtotal(string By, string Of);
