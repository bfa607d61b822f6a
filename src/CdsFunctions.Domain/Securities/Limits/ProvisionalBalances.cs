using CdsFunctions.Domain.Securities.Ledgers.Depository;

namespace CdsFunctions.Domain.Securities.Limits;

/// <summary>The three checks, against the book and whatever has been decided since it was last posted to.</summary>
public sealed class ProvisionalBalances(SecuritiesBook book, PostingContext context)
{
    private readonly TableEditor<HoldingKey, long> held = book.Holdings.Balances.Edit();
    private readonly Dictionary<LedgerId, LedgerLimitUsage> standings = [];
    private readonly Dictionary<Isin, Valuation> valuations = [];

    /// <summary>The ACV check ends with the CAD payment exchange.</summary>
    public bool ChecksAcv { get; } =
        !(
            book.SharedData.IsBetween(context.At, Settings.PaymentExchange, Settings.Close)
            && book.SharedData.Calendar.Moves(Currency.CAD, context.Date)
        );

    public LedgerLimitUsage this[LedgerId ledger] =>
        standings.TryGetValue(ledger, out var usage) ? usage : standings[ledger] = new(book, ledger, ValueOf);

    public Valuation ValueOf(Isin isin) =>
        valuations.TryGetValue(isin, out var valuation)
            ? valuation
            : valuations[isin] = CollateralBasis.Value(book, isin, context.Date);

    public long Held(Isin isin, LedgerAccount account) => held.Find(new(isin, account));

    /// <param name="kept">What the account must keep for another purpose.</param>
    internal Shortfall? SecuritiesShortfall(Isin isin, LedgerAccount account, long quantity, long kept = 0) =>
        quantity > 0 && quantity + kept - Held(isin, account) is var missing and > 0
            ? new(Check.Securities, account.Ledger, missing, isin.ToString())
            : null;

    /// <summary>
    /// The funds and ACV checks on a ledger that receives an amount and a quantity of collateral. Either may be
    /// negative.
    /// </summary>
    internal Shortfall? LimitShortfall(LedgerId ledger, Money received, Isin isin = default, long collateral = 0) =>
        this[ledger].FundsShortfall(received) ?? AcvShortfall(ledger, received, isin, collateral);

    internal Shortfall? AcvShortfall(LedgerId ledger, Money received, Isin isin, long collateral) =>
        ChecksAcv ? this[ledger].AcvShortfall(received, isin, collateral) : null;

    internal void Receive(LedgerAccount account, Isin isin, long quantity)
    {
        held.Set(new(isin, account), Held(isin, account) + quantity);
        if (account.CountsAsCollateral)
        {
            this[account.Ledger].Receive(isin, quantity);
        }
    }

    /// <summary>The three checks, on each ledger's net result.</summary>
    internal bool HoldsNet()
    {
        var opening = new ProvisionalBalances(book, context);
        return held.Changed.All(quantity => quantity >= 0)
            && standings.Values.All(usage => usage.IsNoFurtherPastThan(opening[usage.Ledger], ChecksAcv));
    }
}
