namespace CdsFunctions.Domain.Shared.Statistics;

/// <param name="Move">-0.12 is a fall of 12%.</param>
[MemoryPackable]
public sealed partial record StressMove(string Scenario, ProductId? Product, Isin? Isin, decimal Move);

/// <summary>Moves in price, by scenario and then product or ISIN. What a scenario leaves out does not move.</summary>
[MemoryPackable]
public sealed partial record StressScenarios(Table<NamePair, decimal> Moves)
{
    public static readonly StressScenarios Empty = new(new Table<NamePair, decimal>());

    public List<string> Names() => [.. Moves.Rows().Select(row => row.Key.First).Distinct()];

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
