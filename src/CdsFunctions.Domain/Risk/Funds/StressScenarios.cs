using CdsFunctions.Domain.Derivatives;

namespace CdsFunctions.Domain.Risk.Funds;

/// <param name="Move">-0.12 is a fall of 12%.</param>
[MemoryPackable]
public sealed partial record StressMove(string Scenario, ProductId? Product, Isin? Isin, decimal Move);

/// <summary>Moves in price, by scenario and then product or ISIN. What a scenario leaves out does not move.</summary>
[MemoryPackable]
public sealed partial record StressScenarios(Table<NamePair, decimal> Moves)
{
    public static readonly StressScenarios Empty = new(new Table<NamePair, decimal>());

    /// <summary>
    /// The derivatives book knows both products and securities, so it judges the file for both books.
    /// </summary>
    public static Decision<DerivativesBook> Load(DerivativesBook book, Instruction<StressMove> file)
    {
        var verdict = file.Judge(row =>
            row.Product is { } product ? book.Listing.Unknown(product) : book.Underlyings.Unknown(row.Isin!.Value)
        );
        StressMove[] ofSecurities = [.. verdict.Accepted.Where(row => row.Isin is not null)];
        return verdict.Giving(
            book with
            {
                Stress = book.Stress.With(verdict.Accepted),
                Memos = book.Memos.Append(
                    book.StampOf(file.Envelope),
                    ofSecurities is [] ? [] : [new StressLoaded(ofSecurities)]
                ),
            }
        );
    }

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
