using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Positions.Marks;

/// <summary>
/// Marks each position on its own, and revalues collateral. On a currency holiday that currency is not marked.
/// </summary>
internal static class PositionMarks
{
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
        book.SharedData.Calendar.Moves(currency, today) ? book.Prices.Latest(isin, currency, today) : null;
}
