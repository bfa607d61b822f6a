using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <summary>Cash in a currency, or a security.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Asset(Isin Isin, Currency Currency)
{
    public bool IsCash => Isin == default;

    public static Asset Cash(Currency currency) => new(default, currency);

    public static Asset Of(Isin isin) => new(isin, default);

    public override string ToString() => IsCash ? Currency.ToString() : Isin.ToString();
}

/// <param name="Covers">
/// For a specific deposit, the short position that it stands behind. It then counts in no pool.
/// </param>
[MemoryPackable]
public readonly partial record struct CollateralKey(
    PartyId Member,
    Pool Pool,
    Asset Asset,
    AccountSeries? Covers = null
) : IComparable<CollateralKey>
{
    public int CompareTo(CollateralKey other) =>
        (Member, Pool, Asset.Isin, Asset.Currency, Covers).CompareTo(
            (other.Member, other.Pool, other.Asset.Isin, other.Asset.Currency, other.Covers)
        );
}

public enum CollateralReason : byte
{
    Deposit = 0,
    Withdrawal = 1,
    PaidCall = 2,
    Default = 3,
    Porting = 4,
}

/// <param name="Quantity">Of cash, shares or face. It is negative for a withdrawal.</param>
[MemoryPackable]
public sealed partial record CollateralPosting(CollateralKey Key, decimal Quantity, CollateralReason Reason);

/// <summary>What one holding counts for.</summary>
public sealed record CollateralValue(
    CollateralKey Key,
    decimal Quantity,
    Price? Price,
    decimal Haircut,
    Money Value,
    string? Sector
);

/// <summary>What members have deposited. The house's own rows are the other side of every posting.</summary>
/// <param name="Announced">Movements for a later date, in order of arrival.</param>
/// <param name="Breaches">
/// The limits of concentration of which notice stands, and whether each is being enforced.
/// </param>
[MemoryPackable]
public sealed partial record CollateralAccounts(
    Table<CollateralKey, decimal> Balances,
    Journal<CollateralPosting> Postings,
    Table<JournalKey, CollateralMovement> Announced,
    Table<SettingKey, ConcentrationLimit> Limits,
    Table<PoolSector, bool> Breaches
)
{
    public static readonly CollateralAccounts Empty = new(
        new(),
        Journal.Empty<CollateralPosting>(),
        new(),
        new(),
        new()
    );

    /// <summary>
    /// A security is valued in CAD if it has a price in it, and else in USD. With no price it counts for
    /// nothing.
    /// </summary>
    public static CollateralValue Value(DerivativesBook book, CollateralKey key, decimal quantity, DateOnly today)
    {
        if (key.Asset.IsCash)
        {
            return new(key, quantity, null, 0, Money.Exactly(quantity, key.Asset.Currency), null);
        }

        var (security, quote) = (
            book.Underlyings.Securities[key.Asset.Isin],
            book.Underlyings.Prices.InEither(key.Asset.Isin, today)
        );
        var (currency, price) = (quote?.Currency ?? Currency.CAD, quote?.Price);
        var haircut = Haircuts.Of(security, book.Underlyings.Assessments, book.SharedData, today);
        return new(
            key,
            quantity,
            price,
            haircut,
            Money.Truncated(security.ValueOf((long)quantity, price?.Value ?? 0) * (1 - haircut), currency),
            security.Class
        );
    }

    public IEnumerable<(CollateralKey Key, decimal Value)> Of(PartyId member) =>
        Balances.From(new(member, default, default)).TakeWhile(row => row.Key.Member == member);

    /// <summary>The member's holdings that count in its pools, after haircuts and before concentration.</summary>
    internal static List<CollateralValue> Pooled(DerivativesBook book, PartyId member, DateOnly today) =>
        [
            .. book
                .Collateral.Of(member)
                .Where(row => row.Key.Covers is null)
                .Select(row => Value(book, row.Key, row.Value, today)),
        ];

    internal CollateralAccounts Post(PostingContext context, params IReadOnlyCollection<CollateralPosting> postings)
    {
        var balances = Balances.Edit();
        foreach (var (key, quantity, _) in postings)
        {
            Add(key, quantity);
            Add(new(PartyId.House, default, key.Asset), -quantity);
        }

        return this with
        {
            Balances = balances.ToTable(),
            Postings = Postings.Append(context, postings),
        };

        void Add(CollateralKey key, decimal quantity) =>
            balances.SetUnless(balances.Find(key) + quantity == 0, key, balances.Find(key) + quantity);
    }

    internal void ProveBalanceSince(CollateralAccounts earlier) =>
        Balance.Prove("Collateral accounts", earlier.Balances, Balances, key => key.Asset, quantity => quantity);
}
