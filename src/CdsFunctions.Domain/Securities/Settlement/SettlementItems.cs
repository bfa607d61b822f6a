using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>The ranks of priority. Positions are one rank, in which CAD goes before USD.</summary>
public enum Rank : byte
{
    MandatoryCashUsd = 0,
    MandatoryCashCad = 1,
    BuyIns = 2,
    CnsCad = 3,
    CnsUsd = 4,
    OtherTrades = 5,
}

/// <summary>A TFT trade that may settle.</summary>
internal sealed class TradeItem(PricedTrade priced)
{
    public PricedTrade Priced => priced;

    public TradeTerms Terms => priced.Trade.Terms;

    public Rank Rank =>
        !Terms.Conditions.MandatoryCash ? Rank.OtherTrades
        : priced.Amount.Currency == Currency.USD ? Rank.MandatoryCashUsd
        : Rank.MandatoryCashCad;

    public bool Settles { get; set; }
}

/// <summary>An outstanding position that may settle, and how much of it has been chosen to.</summary>
/// <param name="underBuyIn">How much of it a receiver is buying in, or a deliverer is liable for.</param>
internal sealed class PositionItem(PositionKey key, Position position, Security security, long underBuyIn)
{
    public PositionKey Key => key;

    public Price Price => position.Price;

    public int Sign => Math.Sign(position.Quantity);

    public long UnderBuyIn => underBuyIn;

    /// <summary>A hold does not stand against a buy-in that came after it.</summary>
    public long Size => position.Held ? underBuyIn : Math.Abs(position.Quantity);

    public long Settled { get; set; }

    /// <summary>The part under a buy-in settles first.</summary>
    public long BuyInLeft => Math.Max(underBuyIn - Settled, 0);

    /// <summary>What the ledger receives if so much settles. It is rounded once for the whole pass.</summary>
    public Money AmountFor(long settled) => security.SettlementAmount(Sign * settled, Price, key.Currency);

    public Money AmountForMore(long quantity) => AmountFor(Settled + quantity) - AmountFor(Settled);
}

/// <summary>The two sides of one security and currency, each in the order in which it is served.</summary>
/// <param name="BuyingIn">The receivers that have a buy-in, in the order of their intents.</param>
internal sealed record CnsQueue(
    Security Security,
    Currency Currency,
    List<PositionItem> Deliverers,
    List<PositionItem> Receivers,
    List<PositionItem> BuyingIn
)
{
    public Rank Rank => Currency == Currency.CAD ? Rank.CnsCad : Rank.CnsUsd;

    public IEnumerable<PositionItem> Items => Deliverers.Concat(Receivers);
}
