using CdsFunctions.Domain.Shared.InterBook;

namespace CdsFunctions.Domain.Shared.Default;

public enum DefaultStage : byte
{
    AwaitingPrices = 0,
    AwaitingPayments = 1,
    Replenishing = 2,
    Closed = 3,
}

/// <param name="Subject">An ISIN or a series.</param>
/// <param name="Currency">Of a security's price.</param>
/// <param name="Taker">The account that takes a series over. With none, the house does.</param>
[MemoryPackable]
public sealed partial record CloseOutPrice(
    PartyId Defaulter,
    string Subject,
    Currency Currency,
    Price Price,
    AccountId? Taker = null
);

/// <summary>A survivor's payment of all that it is called for, or a recovery from the defaulter.</summary>
public sealed record DefaultPayment(PartyId Defaulter, PartyId Payer, decimal Amount);

/// <param name="Moves">How often it has moved on, which makes each move happen once.</param>
/// <param name="Debts">What was owed when it was declared, less what has been set off.</param>
/// <param name="Credit">What was left after that, in CAD.</param>
/// <param name="Unpaid">The calls that are still awaited.</param>
/// <param name="Subsequent">The survivors that did not pay.</param>
/// <param name="Changed">The business date of its last change.</param>
[MemoryPackable]
public sealed partial record DefaultCase(
    int Number,
    PartyId Party,
    DateOnly Declared,
    DateOnly Changed,
    Moment Deadline,
    Debt[] Debts,
    decimal Credit,
    LossLine[] Statement,
    CloseOutPrice[] Prices,
    LossLine[] Unpaid,
    PartyId[] Subsequent,
    DefaultStage Stage = DefaultStage.AwaitingPrices,
    int Moves = 0
)
{
    public CloseOutPrice? PriceOf(string subject, Currency? currency = null) =>
        Array.FindLast(Prices, price => price.Subject == subject && price.Currency == (currency ?? price.Currency));

    /// <summary>What a party bears in the end, under some layers.</summary>
    public decimal Borne(PartyId party, params Layer[] layers) =>
        Statement.Where(line => line.Bearer == party && layers.Contains(line.Layer)).Sum(line => line.Amount);

    /// <summary>What others still bear for the defaulter, or for a survivor that did not pay its call.</summary>
    public decimal OwedBy(PartyId payer)
    {
        var borne = BorneFor(payer).Sum(row => row.Value);
        var settled = Statement.Where(line =>
            line.Bearer == payer
            && (line is { Layer: Layer.Call, Amount: < 0 } or { Layer: Layer.Recovery, Amount: > 0 })
        );
        return payer == Party ? borne : Math.Clamp(-settled.Sum(line => line.Amount), 0, borne);
    }

    /// <summary>A recovery repays the survivors pro rata first, and then the house.</summary>
    internal List<LossLine> Repayments(PartyId payer, decimal amount)
    {
        List<LossLine> repaid = [];
        foreach (var tier in BorneFor(payer).GroupBy(row => row.Key.Bearer.IsHouse).OrderBy(tier => tier.Key))
        {
            var shares = ProRata.Split(
                Math.Min(amount, tier.Sum(row => row.Value)),
                [.. tier.Select(row => row.Value)]
            );
            repaid.AddRange(
                tier.Zip(shares, (row, share) => new LossLine(row.Key.Service, Layer.Recovery, row.Key.Bearer, -share))
                    .Where(line => line.Amount != 0)
            );
            amount -= shares.Sum();
        }

        return repaid;
    }

    /// <summary>A missed call is borne by the lines that follow it, in its own services.</summary>
    private IEnumerable<KeyValuePair<(PartyId Bearer, Service Service), decimal>> BorneFor(PartyId payer)
    {
        var missed = Statement
            .Where(line => line is { Layer: Layer.Call, Amount: < 0 } && line.Bearer == payer)
            .Select(line => line.Service)
            .ToHashSet();
        var shares =
            payer == Party
                ? Statement
                : Statement
                    .SkipWhile(line => !(line is { Layer: Layer.Call, Amount: < 0 } && line.Bearer == payer))
                    .Where(line => missed.Contains(line.Service));
        return shares
            .Where(line => line.IsShare && line.Bearer != Party && line.Bearer != payer)
            .AggregateBy(line => (line.Bearer, line.Service), 0m, (sum, line) => sum + line.Amount)
            .Where(row => row.Value > 0)
            .OrderBy(row => row.Key);
    }
}

/// <summary>What an orchestration needs to know of a default.</summary>
/// <param name="HasAll">
/// Whether all that the stage waits for has come, so that it need not wait for its deadline.
/// </param>
public sealed record DefaultWait(DefaultMove Move, DefaultStage Stage, Moment Deadline, bool HasAll)
{
    public bool IsReady(Moment now) => HasAll || now >= Deadline;
}

[MemoryPackable]
public sealed partial record DefaultRegister(Table<PartyId, DefaultCase> Cases)
{
    public static readonly DefaultRegister Empty = new(new Table<PartyId, DefaultCase>());

    public bool Has(PartyId party) => Cases.Contains(party);

    public bool AnyOpen() => Cases.Values().Any(one => one.Stage != DefaultStage.Closed);

    /// <summary>A defaulter shares in no loss, and nor does a subsequent one until it has paid.</summary>
    public bool Survives(PartyId party) =>
        !Has(party)
        && !Cases
            .Values()
            .Any(open =>
                open.Subsequent.Contains(party) && (open.Stage != DefaultStage.Closed || open.OwedBy(party) > 0)
            );
}
