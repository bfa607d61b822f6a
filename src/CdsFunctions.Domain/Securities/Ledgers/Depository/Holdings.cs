namespace CdsFunctions.Domain.Securities.Ledgers.Depository;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct LedgerAccount(LedgerId Ledger, ShortCode Account)
{
    /// <summary>The account from which a ledger delivers, and into which it receives.</summary>
    public static readonly ShortCode GeneralCode = ShortCode.Of("GA000");

    /// <summary>Where distributions are paid. A claim is forced, and so may overdraw it.</summary>
    public static readonly ShortCode SegregatedCode = ShortCode.Of("SA000");

    /// <summary>Where a ledger keeps what is pledged to it. Only a release or a seizure takes anything out.</summary>
    public static readonly ShortCode PledgedCode = ShortCode.Of("CAPLEDGED");

    /// <summary>
    /// General accounts, whose codes start with GA, and collateral ones, with CA. Any other is segregated.
    /// </summary>
    public bool CountsAsCollateral => Account == GeneralCode || Account.ToString() is ['G' or 'C', 'A', ..];

    public static LedgerAccount Vault => General(LedgerId.Outside);

    public static LedgerAccount General(LedgerId ledger) => new(ledger, GeneralCode);

    public static LedgerAccount Segregated(LedgerId ledger) => new(ledger, SegregatedCode);
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct HoldingKey(Isin Isin, LedgerAccount Place) : IComparable<HoldingKey>
{
    public LedgerId Ledger => Place.Ledger;

    public int CompareTo(HoldingKey other) =>
        Isin != other.Isin ? Isin.CompareTo(other.Isin)
        : Ledger != other.Ledger ? Ledger.CompareTo(other.Ledger)
        : Place.Account.CompareTo(other.Place.Account);
}

public enum MovementReason : byte
{
    Deposit = 0,
    CnsSettlement = 1,
    TftSettlement = 2,
    Withdrawal = 3,
    Movement = 4,
    Pledge = 5,
    Release = 6,
    Seizure = 7,
    Conversion = 8,
    Entitlement = 9,
    Claim = 10,
    DueBill = 11,
    Fractions = 12,
    Merger = 13,
    Default = 14,
    NetSettlement = 15,
}

/// <summary>Securities go from one account to another.</summary>
/// <param name="Trade">The number of the trade that it settles, if any.</param>
/// <param name="Event">The number of the event behind it, if any.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Movement(
    Isin Isin,
    LedgerAccount From,
    LedgerAccount To,
    long Quantity,
    MovementReason Reason,
    long Trade = 0,
    int Event = 0
)
{
    public bool IsSettlement => Settles(Reason);

    /// <summary>Whether it is a ledger operation, which someone asked for.</summary>
    public bool IsOperation => !IsSettlement && Reason < MovementReason.Conversion;

    public static bool Settles(MovementReason reason) =>
        reason is MovementReason.CnsSettlement or MovementReason.TftSettlement or MovementReason.NetSettlement;
}

/// <summary>
/// What each account holds. Balances change only by movements, and the vault's is minus all the others.
/// </summary>
[MemoryPackable]
public sealed partial record Holdings(Table<HoldingKey, long> Balances, Journal<Movement> Movements)
{
    public static readonly Holdings Empty = new(new(), Journal.Empty<Movement>());

    public long Deliverable(LedgerId ledger, Isin isin) => Balances.Find(new(isin, LedgerAccount.General(ledger)));

    public IEnumerable<(HoldingKey Key, long Value)> Of(LedgerId ledger, Isin isin) =>
        Balances
            .From(new(isin, new(ledger, default)))
            .TakeWhile(row => row.Key.Isin == isin && row.Key.Ledger == ledger);

    /// <summary>Every ledger's accounts in a security.</summary>
    public IEnumerable<(HoldingKey Key, long Value)> In(Isin isin) =>
        Balances
            .From(new(isin, default))
            .TakeWhile(row => row.Key.Isin == isin)
            .Where(row => row.Key.Ledger != LedgerId.Outside);

    internal Holdings Move(PostingContext context, IReadOnlyCollection<Movement> movements)
    {
        var balances = Balances.Edit();
        foreach (var movement in movements)
        {
            Add(new(movement.Isin, movement.From), -movement.Quantity);
            Add(new(movement.Isin, movement.To), movement.Quantity);
        }

        return this with
        {
            Balances = balances.ToTable(),
            Movements = Movements.Append(context, movements),
        };

        void Add(HoldingKey key, long quantity)
        {
            var balance = balances.Find(key) + quantity;
            balances.SetUnless(balance == 0, key, balance);
        }
    }

    internal void ProveBalanceSince(Holdings earlier)
    {
        Balance.Prove("Holdings", earlier.Balances, Balances, key => key.Isin, quantity => (Int128)quantity);
        foreach (var (key, quantity, sign) in Balances.SignedRowsSince(earlier.Balances))
        {
            // No account is overdrawn but by a claim, and the house never keeps securities.
            if (
                sign > 0
                && key.Ledger != LedgerId.Outside
                && ((quantity < 0 && key.Place.Account != LedgerAccount.SegregatedCode) || key.Ledger == LedgerId.House)
            )
            {
                throw new ImbalanceException($"{key.Ledger} {key.Place.Account} would hold {quantity} of {key.Isin}.");
            }
        }
    }
}
