namespace CdsFunctions.Domain.Securities.Ledgers.Funds;

public enum FundsReason : byte
{
    PositionMarks = 0,
    TradeMarks = 1,
    CnsSettlement = 2,
    TftSettlement = 3,
    Payment = 4,
    FailMarks = 5,
    WashoutMarks = 6,
    Deposit = 7,
    Transfer = 8,
    Invoice = 9,
    Entitlement = 10,
    Claim = 11,
    DueBill = 12,
    Contribution = 13,
    Default = 14,
    NetSettlement = 15,
}

/// <summary>
/// The ledger is credited with the amount, which may be negative, and the contra ledger is debited with it.
/// </summary>
/// <param name="Trade">The number of the trade that it settles, if any.</param>
/// <param name="Event">The number of the event behind it, if any.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct FundsPosting(
    LedgerId Ledger,
    LedgerId Contra,
    Money Amount,
    FundsReason Reason,
    Isin Isin = default,
    long Trade = 0,
    int Event = 0
)
{
    public bool IsMark =>
        Reason
            is FundsReason.PositionMarks
                or FundsReason.TradeMarks
                or FundsReason.FailMarks
                or FundsReason.WashoutMarks;
}

/// <param name="Marks">The part of the total that marks have made since the last payment exchange.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct FundsBalance(decimal Total, decimal Marks)
{
    /// <summary>
    /// What counts against limits, on which marks do not draw. It is negative when the ledger is in credit.
    /// </summary>
    public decimal Debit => Marks - Total;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct FundsKey(LedgerId Ledger, Currency Currency) : IComparable<FundsKey>
{
    public int CompareTo(FundsKey other) => (Ledger, Currency).CompareTo((other.Ledger, other.Currency));
}

/// <summary>Each ledger's funds since the last payment exchange. Balances change only by postings.</summary>
[MemoryPackable]
public sealed partial record FundsAccounts(Table<FundsKey, FundsBalance> Balances, Journal<FundsPosting> Postings)
{
    public static readonly FundsAccounts Empty = new(new(), Journal.Empty<FundsPosting>());

    /// <summary>
    /// One posting for each ledger and currency, against the house. A journal of marks holds the detail.
    /// </summary>
    internal FundsAccounts PostMarks(
        PostingContext context,
        FundsReason reason,
        IEnumerable<(LedgerId Ledger, Money Amount)> marks
    ) =>
        Post(
            context,
            marks
                .AggregateBy(
                    mark => new FundsKey(mark.Ledger, mark.Amount.Currency),
                    key => Money.Zero(key.Currency),
                    (sum, mark) => sum + mark.Amount
                )
                .OrderBy(total => total.Key)
                .Select(total => new FundsPosting(total.Key.Ledger, LedgerId.House, total.Value, reason))
        );

    internal FundsAccounts Post(PostingContext context, IEnumerable<FundsPosting> postings)
    {
        var posted = postings.Where(posting => !posting.Amount.IsZero).ToList();
        var balances = Balances.Edit();
        foreach (var posting in posted)
        {
            Credit(posting.Ledger, posting.Amount, posting);
            Credit(posting.Contra, -posting.Amount, posting);
        }

        return new(balances.ToTable(), Postings.Append(context, posted));

        void Credit(LedgerId ledger, Money amount, FundsPosting posting)
        {
            var key = new FundsKey(ledger, amount.Currency);
            var (total, marks) = balances.Find(key);
            var balance = new FundsBalance(total + amount.Amount, marks + (posting.IsMark ? amount.Amount : 0));
            balances.SetUnless(balance == default, key, balance);
        }
    }

    internal void ProveBalanceSince(FundsAccounts earlier) =>
        Balance.Prove("Funds", earlier.Balances, Balances, key => key.Currency, balance => balance.Total);
}
