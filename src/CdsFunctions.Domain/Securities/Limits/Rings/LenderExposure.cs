using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Limits.Rings;

/// <param name="Today">The most that it has had at risk today: its own debits, and what is drawn on its lines.</param>
/// <param name="Sum">Of the maxima of this quarter's earlier days.</param>
/// <param name="Fixed">Its average over the last whole or part quarter, by which the pool is shared.</param>
[MemoryPackable]
public sealed partial record Exposures(decimal Today, decimal Sum, int Days, decimal? Fixed);

[MemoryPackable]
public sealed partial record LenderExposure(Table<PartyId, Exposures> ByLender)
{
    public static readonly LenderExposure Empty = new(new Table<PartyId, Exposures>());

    /// <summary>Follows each change to funds.</summary>
    internal static SecuritiesBook Watch(SecuritiesBook book)
    {
        var lenders = book.Rings.Lenders;
        var peaks = lenders.ByLender.Edit();
        foreach (
            var lender in book
                .Rings.Places.Values()
                .Where(place => place.Category == Category.Lender)
                .Select(place => place.Participant)
        )
        {
            var own = book.Register.LedgersOf(lender).ToHashSet();
            var debits = own.SelectMany(
                _ => Enum.GetValues<Currency>(),
                (ledger, currency) =>
                    Money.Exactly(Math.Max(book.Funds.Balances.Find(new(ledger, currency)).Debit, 0), currency)
            );
            var drawn = book
                .Credit.Lines.Rows()
                .Where(row => own.Contains(row.Key.Lender))
                .Select(row => Money.Exactly(row.Value.Drawn, row.Key.Currency));
            if (
                debits.Concat(drawn).Sum(book.SharedData.InCad) is var now
                && (peaks.Find(lender) ?? new(0, 0, 0, null)) is var known
                && now > known.Today
            )
            {
                peaks.Set(lender, known with { Today = now });
            }
        }

        return peaks.ToTable() is var table && table == lenders.ByLender
            ? book
            : book with
            {
                Rings = book.Rings with { Lenders = lenders with { ByLender = table } },
            };
    }

    /// <summary>Counts the day, and on a quarter's last fixes the averages for the next.</summary>
    internal static StepOutcome<SecuritiesBook> AtClose(SecuritiesBook book, PostingContext context)
    {
        var endsQuarter =
            (book.SharedData.Calendar.NextBusinessDay(context.Date).Month - 1) / 3 != (context.Date.Month - 1) / 3;
        var table = book.Rings.Lenders.ByLender.Edit();
        foreach (var place in book.Rings.Places.Values().Where(place => place.Category == Category.Lender))
        {
            var (today, sum, days, average) = table.Find(place.Participant) ?? new(0, 0, 0, null);
            table.Set(
                place.Participant,
                endsQuarter ? new(0, 0, 0, (sum + today) / (days + 1)) : new(0, sum + today, days + 1, average)
            );
        }

        return new(book with { Rings = book.Rings.Outdated() with { Lenders = new(table.ToTable()) } }, "");
    }
}
