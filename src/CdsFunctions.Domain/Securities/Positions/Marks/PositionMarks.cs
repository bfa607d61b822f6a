using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Positions.Marks;

/// <summary>
/// Marks positions to market, which means paying each ledger the gain on its positions, or charging it the loss, since
/// their last mark. Each position is marked separately, by signed quantity × (price − previous price) ÷ units, where
/// units is 1 for shares and 100 for debt.
/// </summary>
/// <remarks>
/// A debit is rounded up to the cent, and a credit is truncated. For example, a move from 10.01 to 10.015 credits a
/// position of +333 with 1.66 and debits a position of −333 with 1.67. Source: CDS Trade and Settlement Procedures,
/// section 7.6. It is this house's own rule that the house keeps the difference, and that a currency is not marked on
/// its holidays.
/// </remarks>
internal static class PositionMarks
{
    /// <summary>
    /// Marks every position whose price has changed, and posts the marks to the ledgers' funds. Also revalues
    /// collateral, by making the current prices the ones at which collateral counts.
    /// </summary>
    public static StepOutcome<SecuritiesBook> Mark(SecuritiesBook book, PostingContext context)
    {
        var open = book.Positions.Open.Edit();
        List<PositionMark> marks = [];
        (Security Security, Currency Currency, Price? Price)? current = null;
        foreach (var (key, position) in book.Positions.Open.Rows())
        {
            if (current?.Security.Isin != key.Isin || current.Value.Currency != key.Currency)
            {
                current = (
                    book.Register.Securities[key.Isin],
                    key.Currency,
                    MarkPrice(book, key.Isin, key.Currency, context.Date)
                );
            }

            if (current.Value is (var security, _, { } price) && price != position.Price)
            {
                var gain = security.ValueOf(position.Quantity, price.Value - position.Price.Value);
                marks.Add(
                    new(key, position.Quantity, position.Price, price, Money.DebitUpCreditDown(gain, key.Currency))
                );
                open.Set(key, position with { Price = price });
            }
        }

        var marked = book with
        {
            Positions = book.Positions with
            {
                Open = open.ToTable(),
                Marks = book.Positions.Marks.Append(context, marks),
            },
            Collateral = book.Collateral with { Prices = book.Prices, PricedOn = context.Date },
            Funds = book.Funds.PostMarks(
                context,
                FundsReason.PositionMarks,
                marks.Select(mark => (mark.Key.Ledger, mark.Amount))
            ),
        };
        return new(marked, $"Marked {Wording.Count(marks.Count, "position")} to a new price.");
    }

    private static Price? MarkPrice(SecuritiesBook book, Isin isin, Currency currency, DateOnly today) =>
        book.SharedData.Calendar.IsPaymentDay(currency, today) ? book.Prices.Latest(isin, currency, today) : null;
}
