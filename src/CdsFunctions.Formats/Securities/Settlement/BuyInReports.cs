using CdsFunctions.Domain.Securities.Settlement.BuyIns;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Securities.SecuritiesReporting;

namespace CdsFunctions.Formats.Securities.Settlement;

/// <summary>
/// Reports on buy-ins. A buy-in is the purchase in the market of securities that a deliverer has failed to deliver. The
/// house is each side's counterparty, so neither report names the other side.
/// </summary>
internal static class BuyInReports
{
    public static readonly Layout<BuyInEvent> Events = new()
    {
        { PositionColumns, happened => happened.BuyIn.Position },
        { "activity", happened => Cell.Word(happened.Activity) },
        { "quantity", happened => happened.Quantity },
        { "remaining", happened => happened.BuyIn.Quantity },
        { "intent_date", happened => happened.BuyIn.Intent },
        { "execution_date", happened => happened.BuyIn.Execution },
        { "price", happened => happened.Activity == BuyInActivity.Execute ? happened.Price : (Price?)null },
        { "amount", happened => Money.Exactly(happened.Amount, happened.BuyIn.Position.Currency) },
    };

    public static readonly Report DelivererLiabilities = OfLedgers<Liability>(
        "000530",
        "Buy-in liability of deliverers, at the close",
        StepNames.Close,
        (books, date) => Liabilities.All(books.AtClose(date)),
        owed => owed.Deliverer,
        new()
        {
            { PositionColumns, owed => owed.BuyIn.Position with { Ledger = owed.Deliverer } },
            { "quantity", owed => owed.Quantity },
            { "intent_date", owed => owed.BuyIn.Intent },
            { "execution_date", owed => owed.BuyIn.Execution },
            { "extension_requested", owed => owed.BuyIn.ExtensionAsked ? "Y" : "N" },
        }
    );

    public static readonly Report ReceiverActivity = OfLedgers<(PostingContext Context, BuyInEvent Item)>(
        "000195F",
        "Buy-in activity of receivers",
        StepNames.Close,
        (books, date) => books.Securities.BuyIns.Events.On(date),
        row => row.Item.BuyIn.Position.Ledger,
        new() { { Events, row => row.Item }, { "time", row => row.Context.At } }
    );
}
