namespace CdsFunctions.Domain.Securities.Depository;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct LedgerAccount(LedgerId Ledger, ShortCode Account)
{
    /// <summary>The account from which a ledger delivers, and into which it receives.</summary>
    public static readonly ShortCode GeneralCode = ShortCode.Of("GA000");

    public static LedgerAccount Vault => General(LedgerId.Outside);

    public static LedgerAccount General(LedgerId ledger) => new(ledger, GeneralCode);
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct HoldingKey(Isin Isin, LedgerAccount Place) : IComparable<HoldingKey>
{
    public LedgerId Ledger => Place.Ledger;

    public int CompareTo(HoldingKey other) => (Isin, Ledger, Place.Account).CompareTo((other.Isin, other.Ledger, other.Place.Account));
}

public enum MovementReason : byte
{
    Deposit,
    CnsSettlement,
    TftSettlement,
}

/// <summary>Securities go from one account to another.</summary>
/// <param name="Trade">The number of the trade that it settles, if any.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Movement(Isin Isin, LedgerAccount From, LedgerAccount To, long Quantity, MovementReason Reason, long Trade = 0);

/// <summary>What each account holds. Balances change only by movements, and the vault's is minus all the others.</summary>
[MemoryPackable]
public sealed partial record Holdings(
    Table<HoldingKey, long> Balances,
    Journal<Movement> Movements,
    Table<DateOnly, Table<HoldingKey, long>> AtClose)
{
    public static readonly Holdings Empty = new(new(), Journal.Empty<Movement>(), new());

    public long Deliverable(LedgerId ledger, Isin isin) => Balances.Find(new(isin, LedgerAccount.General(ledger)));

    internal Holdings Move(Stamp stamp, IReadOnlyCollection<Movement> movements)
    {
        var balances = Balances.Edit();
        foreach (var movement in movements)
        {
            Add(new(movement.Isin, movement.From), -movement.Quantity);
            Add(new(movement.Isin, movement.To), movement.Quantity);
        }

        return this with { Balances = balances.ToTable(), Movements = Movements.Append(stamp, movements) };

        void Add(HoldingKey key, long quantity)
        {
            var balance = balances.Find(key) + quantity;
            balances.SetUnless(balance == 0, key, balance);
        }
    }

    internal Holdings Close(DateOnly date) => this with { AtClose = AtClose.With(date, Balances) };

    internal void ProveBalanceSince(Holdings earlier)
    {
        Balance.Prove("Holdings", earlier.Balances, Balances, key => key.Isin, quantity => quantity);
        foreach (var (key, quantity, sign) in Balances.SignedRowsSince(earlier.Balances))
        {
            // No account is overdrawn, and the house never keeps securities.
            if (sign > 0 && key.Ledger != LedgerId.Outside && (quantity < 0 || key.Ledger == LedgerId.House))
            {
                throw new ImbalanceException($"{key.Ledger} {key.Place.Account} would hold {quantity} of {key.Isin}.");
            }
        }
    }
}
