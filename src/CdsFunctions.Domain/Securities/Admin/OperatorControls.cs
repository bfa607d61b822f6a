using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Positions.Marks;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Admin;

/// <param name="Ledger">Null for all the participant's ledgers.</param>
public sealed record Suspension(PartyId Participant, LedgerId? Ledger, bool Suspended);

public sealed record Restriction(Isin Isin, bool Restricted);

public enum OperatorRunKind
{
    /// <summary>Mark positions and revalue ACV.</summary>
    Prices,

    /// <summary>That, and then extract, net and roll.</summary>
    Extraction,
}

/// <summary>What the operator can start, stop and say.</summary>
public static class OperatorControls
{
    public static RuleResult<SecuritiesBook> Suspend(SecuritiesBook book, Instruction<Suspension> file) =>
        file.Fold(book, (current, row) =>
        {
            var ledgers = book
                .Register.Ledgers.Values()
                .Where(ledger => ledger.Participant == row.Participant && (row.Ledger ?? ledger.Id) == ledger.Id)
                .Select(ledger => ledger.Id)
                .ToList();
            if (ledgers is [])
            {
                return Refused.UnknownLedger.At(
                    row.Ledger is null ? "participant" : "ledger",
                    $"{row.Participant} has no ledger {row.Ledger}".TrimEnd() + "."
                );
            }

            if (!row.Suspended && book.Defaults.Has(row.Participant))
            {
                return Refused.InDefault.At(
                    "suspended",
                    $"{row.Participant} is in default.",
                    "Register it anew, under another code."
                );
            }

            var suspended = ledgers.Aggregate(current.Register.Suspended, (table, ledger) =>
                row.Suspended ? table.With(ledger, true) : table.Without(ledger)
            );
            var news =
                $"{string.Join(", ", ledgers)} of {row.Participant}: {(row.Suspended ? "suspended" : "no longer suspended")}.";
            return Announce(
                current with
                {
                    Register = current.Register with { Suspended = suspended },
                    Recheck = SettlementRecheckSet.Everything,
                },
                file.Envelope,
                new(news)
            );
        });

    public static RuleResult<SecuritiesBook> Restrict(SecuritiesBook book, Instruction<Restriction> file) =>
        file.Fold(book, (current, row) =>
        {
            if (book.Register.Unknown(row.Isin) is { } unknown)
            {
                return unknown;
            }

            var restricted = row.Restricted
                ? current.Register.Restricted.With(row.Isin, true)
                : current.Register.Restricted.Without(row.Isin);
            var news = $"{row.Isin} is {(row.Restricted ? "" : "no longer ")}under a CNS restriction.";
            return Announce(
                current with
                {
                    Register = current.Register with { Restricted = restricted },
                    Recheck = current.Recheck.Add([row.Isin]),
                },
                file.Envelope,
                new(news)
            );
        });

    public static RuleResult<SecuritiesBook> Broadcast(SecuritiesBook book, Instruction<Broadcast> file) =>
        file.Fold(book, (current, row) =>
            row.To is { } to && !book.Register.Participants.Contains(to)
                ? Refused.UnknownParticipant.At("participant", $"There is no participant {to}.")
                : Announce(current, file.Envelope, row)
        );

    public static RuleResult<SecuritiesBook> Run(SecuritiesBook book, Instruction<OperatorRunKind> file) =>
        file.Fold(book, (current, kind) =>
        {
            if (!book.SharedData.IsBetween(file.At, Settings.StartOfDay, Settings.Close))
            {
                return Refused.OutsideWindow.At(
                    "run",
                    "A run can be started between the start of a business day and its close."
                );
            }

            var context = book.ContextOf(file.Envelope);
            current = HaircutAssessment.Assess(current, context).Book;
            var outcome =
                kind == OperatorRunKind.Prices
                    ? PositionMarks.Mark(current, context)
                    : EventRuns.Extract(current, context, NettingJob.Run);
            return outcome.Book with { Recheck = SettlementRecheckSet.Everything };
        });

    private static SecuritiesBook Announce(SecuritiesBook book, Envelope envelope, Broadcast broadcast) =>
        book.Tell(book.ContextOf(envelope), broadcast);
}
