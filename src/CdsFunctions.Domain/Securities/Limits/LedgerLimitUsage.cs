using CdsFunctions.Domain.Securities.Ledgers.Funds;

namespace CdsFunctions.Domain.Securities.Limits;

/// <summary>One ledger's debits and collateral: as the book has them, and with what has been tallied since.</summary>
public sealed class LedgerLimitUsage
{
    private readonly SecuritiesBook book;
    private readonly Func<Isin, Valuation> value;
    private readonly decimal[] openingDebits;
    private readonly decimal[] limits;
    private readonly decimal[] paid = [0, 0];
    private readonly Dictionary<string, decimal> added = [];
    private Dictionary<string, decimal>? sectors;

    internal LedgerLimitUsage(SecuritiesBook book, LedgerId ledger, Func<Isin, Valuation> value)
    {
        this.book = book;
        this.value = value;
        var keys = Array.ConvertAll(Enum.GetValues<Currency>(), currency => new FundsKey(ledger, currency));
        openingDebits = Array.ConvertAll(keys, key => book.Funds.Balances.Find(key).Debit);
        limits = Array.ConvertAll(keys, key => CreditLines.CapOf(book, key) + book.Credit.ConfirmedFor(key));
        Ledger = ledger;
        InitialAcv = book.Rings.LimitsOf(book.Register.Ledgers[ledger]).InitialAcv;
    }

    public LedgerId Ledger { get; }

    public decimal InitialAcv { get; }

    /// <summary>
    /// The haircut value of the book's general and collateral accounts, by sector. It is read only when a debit needs
    /// it.
    /// </summary>
    public IReadOnlyDictionary<string, decimal> Sectors =>
        sectors ??= book
            .Register.Securities.Values()
            .Where(security => value(security.Isin).UnitValue > 0)
            .SelectMany(security => book.Holdings.Of(Ledger, security.Isin))
            .Where(row => row.Key.Place.CountsAsCollateral)
            .AggregateBy(
                row => value(row.Key.Isin).Security.Class,
                0m,
                (sum, row) => sum + (row.Value * value(row.Key.Isin).UnitValue)
            )
            .ToDictionary();

    public decimal Debit(Currency currency) => openingDebits[(int)currency] + paid[(int)currency];

    /// <summary>What is left of the cap and confirmed lines. It is negative when the ledger is past them.</summary>
    public decimal FundsRoom(Currency currency) => limits[(int)currency] - Debit(currency);

    /// <summary>
    /// Initial ACV and collateral, less the CAD debit, were a sector's value to change by so much more.
    /// </summary>
    public decimal AcvRoom(string? sector = null, decimal change = 0) =>
        InitialAcv
        - Debit(Currency.CAD)
        + Sectors
            .Keys.Union(added.Keys)
            .Union(sector is null ? [] : [sector])
            .Sum(name =>
                Counted(
                    name,
                    Sectors.GetValueOrDefault(name) + added.GetValueOrDefault(name) + (name == sector ? change : 0)
                )
            );

    public decimal Counted(string sector, decimal sectorValue) =>
        Math.Min(sectorValue, CollateralBasis.LimitOf(book, Ledger, sector) ?? sectorValue);

    /// <summary>
    /// The funds check. A ledger that is already past its limit may still do what brings it no further past.
    /// </summary>
    internal Shortfall? FundsShortfall(Money received)
    {
        var room = FundsRoom(received.Currency);
        return Short(Check.Funds, room, room + received.Amount, received.Currency);
    }

    /// <summary>The ACV check, with the same allowance.</summary>
    internal Shortfall? AcvShortfall(Money received, Isin isin, long collateral)
    {
        var cad = received.Currency == Currency.CAD ? received.Amount : 0;
        if (Debit(Currency.CAD) - cad <= InitialAcv)
        {
            return null;
        }

        var after =
            cad
            + (collateral == 0 ? AcvRoom() : AcvRoom(value(isin).Security.Class, collateral * value(isin).UnitValue));
        return Short(Check.Acv, AcvRoom(), after, Currency.CAD);
    }

    /// <summary>Both checks, on the net of everything that has been tallied.</summary>
    internal bool IsNoFurtherPastThan(LedgerLimitUsage opening, bool checksAcv) =>
        Enum.GetValues<Currency>().All(currency => FundsRoom(currency) >= Math.Min(opening.FundsRoom(currency), 0))
        && (!checksAcv || Debit(Currency.CAD) <= InitialAcv || AcvRoom() >= Math.Min(opening.AcvRoom(), 0));

    internal void Receive(Money amount) => paid[(int)amount.Currency] -= amount.Amount;

    internal void Receive(Isin isin, long collateral)
    {
        if (value(isin) is { UnitValue: > 0 } valuation)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(added, valuation.Security.Class, out _) +=
                collateral * valuation.UnitValue;
        }
    }

    /// <summary>
    /// The size is all that the ledger would be past its limit by, since nothing less would let it go ahead.
    /// </summary>
    private Shortfall? Short(Check check, decimal roomBefore, decimal roomAfter, Currency currency) =>
        roomAfter < Math.Min(roomBefore, 0)
            ? new(check, Ledger, Money.RoundedUp(-roomAfter, currency).Amount, currency.ToString())
            : null;
}
