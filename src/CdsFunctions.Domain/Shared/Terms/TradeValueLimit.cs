namespace CdsFunctions.Domain.Shared.Terms;

/// <summary>The most that one trade may be worth, in either book.</summary>
internal static class TradeValueLimit
{
    /// <summary>Far above any real trade, and low enough for the night batch's integers.</summary>
    private const long MaxValue = 100_000_000_000;

    /// <summary>Floating point will do for a limit that nothing real comes near.</summary>
    public static Refusal? TooLarge(double quantity, double priceNanos, int units) =>
        quantity * priceNanos > (double)MaxValue * Price.NanosPerUnit * units
            ? Refused.BadQuantity.At(
                "quantity",
                "The trade is worth more than 100 billion.",
                "Check the quantity and the price, or split the trade."
            )
            : null;
}
