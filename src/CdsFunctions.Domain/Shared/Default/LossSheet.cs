namespace CdsFunctions.Domain.Shared.Default;

/// <summary>What a loss is owed for. It decides who bears it.</summary>
public enum Service : byte
{
    LineOfCredit = 0,
    Cap = 1,
    UsdCap = 2,
    Cns = 3,
    Clearing = 4,
}

/// <summary>One line of a statement, in CAD. The shares of each service add up to its loss.</summary>
[MemoryPackable]
public sealed partial record LossLine(
    Service Service,
    Layer Layer,
    PartyId Bearer,
    decimal Amount,
    [property: Prose] string? Note = null
)
{
    [MemoryPackIgnore]
    public bool IsShare => Layer is not (Layer.Loss or Layer.Surplus);
}

/// <param name="Lender">For a line of credit.</param>
[MemoryPackable]
public sealed partial record Debt(
    Service Service,
    decimal Amount,
    PartyId? Lender = null,
    Currency Currency = Currency.CAD
);

/// <param name="Weight">What it shares by.</param>
/// <param name="Collateral">What it has pledged for this service.</param>
/// <param name="CallLimit">The most that it can be called for.</param>
public sealed record Survivor(PartyId Party, decimal Weight, decimal Collateral, decimal CallLimit = Survivor.NoLimit)
{
    public const decimal NoLimit = 1e20m;
}

/// <summary>Meets debts from one source after another, and keeps the statement.</summary>
public sealed class LossSheet(PartyId defaulter, IEnumerable<Debt> debts)
{
    private readonly List<Debt> left = [.. debts];
    private readonly List<LossLine> lines = [];

    public IReadOnlyList<LossLine> Lines => lines;

    public IReadOnlyList<Debt> Left => left;

    /// <summary>Sets an amount against the chosen debts, pro rata, and returns what is left of it.</summary>
    public decimal Meet(
        decimal amount,
        Layer layer,
        Func<Debt, bool> chosen,
        PartyId? bearer = null,
        string? note = null
    )
    {
        var weights = left.ConvertAll(debt => chosen(debt) ? debt.Amount : 0);
        var used = Math.Min(amount, weights.Sum());
        foreach (var (index, share) in ProRata.Split(used, weights).Index().Where(share => share.Item > 0))
        {
            left[index] = left[index] with { Amount = left[index].Amount - share };
            Record(new(left[index].Service, layer, bearer ?? defaulter, share, note));
        }

        return amount - used;
    }

    public decimal Meet(decimal amount, Layer layer, params Service[] services) =>
        Meet(amount, layer, debt => services.Contains(debt.Service));

    /// <summary>
    /// What remains falls on the survivors pro rata: on all their collateral first, and then by a call.
    /// </summary>
    /// <param name="survivorsOf">In order of code.</param>
    public void Mutualise(Func<Debt, IReadOnlyList<Survivor>> survivorsOf)
    {
        foreach (
            var debt in left.Where(debt => debt.Amount > 0)
                .GroupBy(
                    debt => (debt.Service, debt.Lender),
                    (_, same) => same.First() with { Amount = same.Sum(one => one.Amount) }
                )
        )
        {
            var (survivors, amount) = (survivorsOf(debt), debt.Amount);
            foreach (
                var (layer, limit) in new (Layer, Func<Survivor, decimal>)[]
                {
                    (Layer.SurvivorsCollateral, one => one.Collateral),
                    (Layer.Call, one => one.CallLimit),
                }
            )
            {
                foreach (
                    var (survivor, share) in survivors.Zip(
                        ProRata.Split(amount, [.. survivors.Select(one => one.Weight)], [.. survivors.Select(limit)])
                    )
                )
                {
                    Record(new(debt.Service, layer, survivor.Party, share));
                    amount -= share;
                }
            }

            Record(new(debt.Service, Layer.Uncovered, PartyId.House, amount));
        }

        left.Clear();
    }

    public void Record(LossLine line)
    {
        var same = lines.FindIndex(other => (other with { Amount = 0 }) == (line with { Amount = 0 }));
        if (same >= 0)
        {
            lines[same] = line with { Amount = lines[same].Amount + line.Amount };
            lines.RemoveAll(other => other.Amount == 0);
        }
        else if (line.Amount != 0)
        {
            lines.Add(line);
        }
    }
}
