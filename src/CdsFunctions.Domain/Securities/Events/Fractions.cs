using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Events;

/// <param name="Position">
/// The currency of the CNS positions that they were dropped from. Null for those from holdings and trades, which were
/// paid for.
/// </param>
[MemoryPackable]
public readonly partial record struct FractionKey(PartyId Participant, Isin Isin, Currency? Position)
    : IComparable<FractionKey>
{
    public int CompareTo(FractionKey other) =>
        (Participant, Isin, Position).CompareTo((other.Participant, other.Isin, other.Position));
}

public sealed record FractionClaim(LedgerId Ledger, Isin Isin);

/// <summary>
/// A participant claims the whole units that its dropped fractions add up to. Those from holdings and trades go to its
/// segregated account. Those from positions were never paid for, and so become a position against the house, at the
/// mark.
/// </summary>
public static class Fractions
{
    public static Decision<SecuritiesBook> Claim(SecuritiesBook book, Instruction<FractionClaim> file) =>
        file.Fold(book, (sofar, row) =>
            book.Register.NotOwn(file.Sender, row.Ledger) is { } refusal
                ? refusal
                : Claim(new EventDesk(sofar, book.StampOf(file.Envelope)), row)
        );

    private static Ruling<SecuritiesBook> Claim(EventDesk desk, FractionClaim row)
    {
        var (book, (ledger, isin), today) = (desk.Book, row, desk.Stamp.Date);
        var owner = book.Register.OwnerOf(ledger);
        var whole = book
            .Events.Fractions.From(new(owner, isin, null))
            .TakeWhile(sum => (sum.Key.Participant, sum.Key.Isin) == (owner, isin))
            .Where(sum => sum.Value >= 1)
            .ToList();
        if (!desk.MayPay || whole is [])
        {
            return desk.MayPay
                ? Refused.MoreThanHeld.At(
                    "isin",
                    $"{owner}'s fractions of {isin} do not add up to a whole unit.",
                    "Look them up in the report fractions."
                )
                : Refused.OutsideWindow.At(
                    "isin",
                    $"Nothing is paid from {book.Charter.Get(Settings.EntitlementsStop).Iso()} until {book.Charter.Get(Settings.EntitlementsResume).Iso()}."
                );
        }

        foreach (var (key, units) in whole.Select(sum => (sum.Key, (long)sum.Value)))
        {
            if (key.Position is null && !TryCollect(desk, isin, units))
            {
                return Refused.MoreThanHeld.At(
                    "isin",
                    $"Sellers' fractions of {isin} do not yet add up to those units.",
                    "Claim again after a later event."
                );
            }

            desk.Accumulate(ledger, isin, -units, key.Position);
            if (key.Position is not { } currency)
            {
                desk.Credit(LedgerAccount.Segregated(ledger), isin, units, MovementReason.Fractions, 0);
            }
            else if ((book.Positions.MarkOf(isin, currency) ?? book.Prices.Latest(isin, currency, today)) is { } price)
            {
                desk.Positions.Add(PositionKey.Outstanding(isin, currency, ledger), units, price, Activity.EN, today);
                desk.Positions.Add(
                    PositionKey.Outstanding(isin, currency, LedgerId.House),
                    -units,
                    price,
                    Activity.EN,
                    today
                );
            }
            else
            {
                return Refused.BadPrice.At(
                    "isin",
                    $"{isin} has no price in {currency}.",
                    "Claim again once it has one."
                );
            }
        }

        return desk.ToBook() with
        {
            Agenda = book.Agenda.Add([isin]),
        };
    }

    /// <summary>
    /// The vault has only what holders dropped. What a buyer dropped its seller kept, and gives up now.
    /// </summary>
    private static bool TryCollect(EventDesk desk, Isin isin, long units)
    {
        var sums = desk
            .Book.Events.Fractions.Rows()
            .Where(sum => (sum.Key.Isin, sum.Key.Position) == (isin, null))
            .ToList();
        var lacking = (long)Math.Ceiling(units - sums.Sum(sum => sum.Value));
        foreach (var (key, kept) in sums)
        {
            if (
                Math.Min((long)-kept, lacking) is var taken and > 0
                && desk.Book.Register.LedgersOf(key.Participant).Select(desk.Book.Register.SuccessorOf).ToList()
                    is [var ledger, ..]
            )
            {
                desk.Accumulate(ledger, isin, taken);
                desk.Credit(LedgerAccount.Segregated(ledger), isin, -taken, MovementReason.Fractions, 0);
                desk.News.Add(
                    new(
                        $"{taken} {isin}, the fractions that your converted sales did not deliver, have been claimed from the segregated account of {ledger}.",
                        key.Participant
                    )
                );
                lacking -= taken;
            }
        }

        return lacking <= 0;
    }
}
