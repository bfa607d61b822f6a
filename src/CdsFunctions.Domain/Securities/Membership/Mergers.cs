using CdsFunctions.Domain.Securities.Controls;
using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Membership;

/// <param name="Ledger">Null for each of the participant's ledgers that no other row names.</param>
/// <param name="ToLedger">Null for the new participant's first.</param>
public sealed record MergerRow(
    PartyId Old,
    PartyId New,
    DateOnly Effective,
    LedgerId? Ledger,
    LedgerId? ToLedger,
    bool Cancels
);

public readonly record struct LedgerMove(LedgerId From, LedgerId To);

public enum MergerStage : byte
{
    Announced,

    /// <summary>What can move has moved, and the rest is still to settle.</summary>
    Moved,
    Suspended,
}

[MemoryPackable]
public sealed partial record Merger(
    PartyId Old,
    PartyId New,
    DateOnly Effective,
    LedgerMove[] Ledgers,
    MergerStage Stage = MergerStage.Announced
)
{
    /// <summary>A ledger that was opened after the notice goes where the first does.</summary>
    public LedgerId SuccessorOf(LedgerId ledger) => Ledgers.FirstOrDefault(move => move.From == ledger, Ledgers[0]).To;
}

/// <summary>Something that keeps a merged participant's ledger open.</summary>
public sealed record Leftover(LedgerId Ledger, string What, string Reference, Isin? Isin, decimal? Quantity);

/// <summary>Notices of mergers between participants, and what becomes of them at each close.</summary>
public static class Mergers
{
    public static Decision<SecuritiesBook> Announce(SecuritiesBook book, Instruction<MergerRow> file)
    {
        var stamp = book.StampOf(file.Envelope);
        var rows = file.Lines.Select(line => line.Row).ToLookup(row => row.Old);
        return file.Fold(book, (sofar, row) =>
        {
            if (
                (Unknown(book.Register, row) ?? NotOpen(sofar, row, rows[row.Old].First(), stamp.Date)) is
                { } refusal
            )
            {
                return refusal;
            }

            var usual =
                rows[row.Old].LastOrDefault(one => one.Ledger is null)?.ToLedger
                ?? book.Register.LedgersOf(row.New).First();
            var ledgers = book
                .Register.LedgersOf(row.Old)
                .Select(ledger => new LedgerMove(
                    ledger,
                    rows[row.Old].LastOrDefault(one => one.Ledger == ledger)?.ToLedger ?? usual
                ));
            var mergers = row.Cancels
                ? sofar.Register.Mergers.Without(row.Old)
                : sofar.Register.Mergers.With(row.Old, new(row.Old, row.New, row.Effective, [.. ledgers]));
            var news = new Broadcast(
                row.Cancels
                    ? $"The merger of {row.Old} is cancelled."
                    : $"{row.Old} merges into {row.New} on {row.Effective.Iso()}."
            );
            return sofar with
            {
                Register = sofar.Register with { Mergers = mergers },
                Broadcasts = sofar.Broadcasts.Append(
                    stamp,
                    ReferenceEquals(row, rows[row.Old].First()) ? [news] : []
                ),
            };
        });
    }

    /// <summary>
    /// Pledges, claims and funds do not move. Nor does a position under a buy-in, or a trade in mode SNS.
    /// </summary>
    public static IEnumerable<Leftover> LeftBehind(SecuritiesBook book, Merger merger)
    {
        var old = book.Register.LedgersOf(merger.Old).ToHashSet();
        IEnumerable<Leftover>[] lists =
        [
            book
                .Positions.Open.Rows()
                .Select(row => new Leftover(
                    row.Key.Ledger,
                    "position",
                    $"{row.Key.Currency}",
                    row.Key.Isin,
                    row.Value.Quantity
                )),
            book
                .Tft.Unsettled.Values()
                .SelectMany(trade =>
                    Sides(
                        "trade",
                        trade.Id,
                        trade.Terms.Isin,
                        new(trade.Terms.Buyer, trade.Terms.Seller),
                        trade.Terms.Quantity
                    )
                ),
            book
                .Pledges.Open.Values()
                .SelectMany(pledge =>
                    Sides(
                        "pledge",
                        pledge.Key.Id,
                        pledge.Isin,
                        new(pledge.Key.Pledgor, pledge.Pledgee),
                        pledge.Quantity
                    )
                ),
            book
                .Events.Claims.Rows()
                .SelectMany(row =>
                    Sides(
                        "claim",
                        $"{book.Events.NameOf(row.Key.Event)} {row.Value.Owed.Reference}",
                        book.Events.All[row.Key.Event].Terms.Isin,
                        new(row.Value.Owed.To, row.Value.Owed.By),
                        row.Value.Owed.Quantity
                    )
                ),
            book
                .Funds.Balances.Rows()
                .Where(row => row.Value.Total != 0)
                .Select(row => new Leftover(row.Key.Ledger, "funds", $"{row.Key.Currency}", null, row.Value.Total)),
            book
                .Events.Unfinished()
                .Where(open =>
                    open.Type.Family == Family.Distribution && open.RecordDate(book.Charter.Calendar) < merger.Effective
                )
                .SelectMany(
                    _ => old.Order().Take(1),
                    (open, ledger) => new Leftover(ledger, "event", open.Terms.Id.Text, open.Terms.Isin, null)
                ),
        ];
        return lists.SelectMany(list => list).Where(left => old.Contains(left.Ledger));

        static Leftover[] Sides(string what, string reference, Isin isin, LedgerMove owedBy, long quantity) =>
            [new(owedBy.From, what, reference, isin, quantity), new(owedBy.To, what, reference, isin, -quantity)];
    }

    /// <summary>From the close before the effective date, each close moves whatever can move by then. A default of either side stops it.</summary>
    internal static Worked<SecuritiesBook> AtClose(SecuritiesBook book, Stamp stamp)
    {
        var next = book.Charter.Calendar.NextBusinessDay(stamp.Date);
        var due = book
            .Register.Mergers.Values()
            .Where(merger => merger.Stage != MergerStage.Suspended && merger.Effective <= next)
            .Where(merger => !book.Defaults.Has(merger.Old) && !book.Defaults.Has(merger.New))
            .ToList();

        // An entitlement can still reach a ledger that is suspended.
        book = book
            .Register.Mergers.Values()
            .Where(merger =>
                merger.Stage == MergerStage.Suspended
                && book.Holdings.Movements.ItemsOn(stamp.Date)
                    .Any(moved => book.Register.OwnerOf(moved.To.Ledger) == merger.Old)
            )
            .ToList()
            .Aggregate(book, (sofar, merger) => new MergerMove(sofar, merger, stamp).Run());
        foreach (var merger in due)
        {
            book = new MergerMove(book, merger, stamp).Run();
            var isDone = !LeftBehind(book, merger).Any();
            var register = book.Register with
            {
                Mergers = book.Register.Mergers.With(
                    merger.Old,
                    merger with
                    {
                        Stage = isDone ? MergerStage.Suspended : MergerStage.Moved,
                    }
                ),
            };
            book = !isDone
                ? book with
                {
                    Register = register,
                }
                : book with
                {
                    Register = register with
                    {
                        Suspended = register
                            .LedgersOf(merger.Old)
                            .Aggregate(register.Suspended, (table, ledger) => table.With(ledger, true)),
                    },
                    Broadcasts = book.Broadcasts.Append(
                        stamp,
                        [
                            new(
                                $"{merger.Old} has merged into {merger.New}, has nothing left to settle, and is suspended."
                            ),
                        ]
                    ),
                };
        }

        return new(book, due is [] ? "" : $"Carried on {Wording.Count(due.Count, "merger")}.");
    }

    private static Refusal? Unknown(Register register, MergerRow row) =>
        !register.LedgersOf(row.Old).Any()
            ? Refused.UnknownParticipant.At("participant", $"There is no participant {row.Old} with a ledger.")
        : !register.LedgersOf(row.New).Any() || row.New == row.Old || row.New.IsHouse
            ? Refused.UnknownParticipant.At(
                "new_participant",
                $"There is no other participant {row.New} with a ledger."
            )
        : row.Old.IsHouse ? CharterRules.NotTheHouse(row.Old, "participant")
        : row.Ledger is { } ledger && register.OwnerOf(ledger) != row.Old
            ? Refused.UnknownLedger.At("ledger", $"{row.Old} has no ledger {ledger}.")
        : row.ToLedger is { } target && register.OwnerOf(target) != row.New
            ? Refused.UnknownLedger.At("to_ledger", $"{row.New} has no ledger {target}.")
        : null;

    private static Refusal? NotOpen(SecuritiesBook book, MergerRow row, MergerRow first, DateOnly today)
    {
        var (register, present) = (book.Register, book.Register.Mergers.Find(row.Old));
        var earliest = book.Charter.Calendar.BusinessDaysAfter(today, (int)book.Charter.Get(Settings.MergerDays));
        return (row.New, row.Effective, row.Cancels) != (first.New, first.Effective, first.Cancels)
                ? Refused.BadValue.At(
                    "participant",
                    $"An earlier row gives {row.Old} another participant, date or action.",
                    "Keep those the same for each ledger."
                )
            : present is { Stage: not MergerStage.Announced }
                ? Refused.Merged.At(
                    "participant",
                    $"{row.Old} has merged into {present.New}.",
                    "Nothing can be changed now."
                )
            : row.Cancels
                ? (
                    present is null && ReferenceEquals(row, first)
                        ? Refused.WrongStatus.At("action", $"{row.Old} has no merger to cancel.")
                        : null
                )
            : book.Defaults.Has(row.Old) || book.Defaults.Has(row.New)
                ? Refused.InDefault.At("participant", "One of the two is in default.")
            : register.Mergers.Contains(row.New)
            || register.Mergers.Values().Any(other => other.New == row.Old && other.Stage != MergerStage.Suspended)
                ? Refused.InUse.At(
                    "new_participant",
                    "One of the two is in another merger.",
                    "Let that one finish first."
                )
            : register.Participants[row.Old].UsesCns
            && (!register.Participants[row.New].UsesCns || register.IsWithdrawing(row.New))
                ? Refused.NotCleared.At(
                    "new_participant",
                    $"{row.New} does not use CNS or is leaving it, and so cannot take over positions."
                )
            : row.Effective < earliest && !(present?.New == row.New && row.Effective >= present.Effective)
                ? Refused.NoticeNeeded.At(
                    "effective_date",
                    "A merger needs more notice.",
                    $"Give {earliest.Iso()} or later."
                )
            : null;
    }
}
