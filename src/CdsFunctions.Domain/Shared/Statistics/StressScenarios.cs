namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>
/// One row of a <c>stress-scenarios</c> file: how far one scenario moves the price of a derivative product or of a
/// security.
/// </summary>
/// <param name="Move">The relative change in price: -0.12 is a fall of 12%.</param>
[MemoryPackable]
public sealed partial record StressMove(string Scenario, ProductId? Product, Isin? Isin, decimal Move);

/// <summary>
/// The stress scenarios that the operator has loaded. A stress scenario is a named set of extreme price moves, used to
/// size the funds that cover a default and to run drills. A price that a scenario leaves out does not move.
/// </summary>
/// <param name="Moves">The relative change in each price, keyed by scenario and then by product code or ISIN.</param>
[MemoryPackable]
public sealed partial record StressScenarios(Table<NamePair, decimal> Moves)
{
    public static readonly StressScenarios Empty = new(new Table<NamePair, decimal>());

    public List<string> Names() => [.. Moves.Rows().Select(row => row.Key.First).Distinct()];

    /// <summary>Returns a scenario's move for a product code or an ISIN, or null if the scenario has none.</summary>
    public decimal? MoveOf(string scenario, string? subject) =>
        subject is not null && Moves.TryGet(new(scenario, subject), out var move) ? move : null;

    internal StressScenarios With(IEnumerable<StressMove> rows)
    {
        var moves = Moves.Edit();
        foreach (var row in rows)
        {
            moves.Set(new(row.Scenario, row.Product?.Text ?? $"{row.Isin}"), row.Move);
        }

        return new(moves.ToTable());
    }
}
