namespace CdsFunctions.Domain.Risk.Waterfall;

public enum DefaultStage : byte
{
    AwaitingPrices,
    AwaitingPayments,
    Replenishing,
    Closed,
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

    /// <summary>Neither a defaulter nor a subsequent one shares in any loss.</summary>
    public bool Survives(PartyId party) =>
        !Has(party)
        && !Cases.Values().Any(open => open.Stage != DefaultStage.Closed && open.Subsequent.Contains(party));
}
