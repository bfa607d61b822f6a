using CdsFunctions.Domain.Securities.Settlement;

namespace CdsFunctions.Domain.Securities.Reference;

/// <summary>
/// A row of reference data replaces the earlier row with its key, unless the book depends on what it changes.
/// </summary>
public static class Registration
{
    public static Decision<SecuritiesBook> Participants(SecuritiesBook book, Instruction<Participant> file)
    {
        var verdict = file.Judge(participant => CharterRules.NotTheHouse(participant.Id, "participant"));
        var participants = book.Register.Participants.WithAll(verdict.Accepted, participant => participant.Id);
        return verdict.Giving(With(book, book.Register with { Participants = participants }));
    }

    public static Decision<SecuritiesBook> Ledgers(SecuritiesBook book, Instruction<Ledger> file)
    {
        var verdict = file.Judge(ledger => Refuse(book, ledger));
        var ledgers = book.Register.Ledgers.WithAll(verdict.Accepted, ledger => ledger.Id);
        return verdict.Giving(With(book, book.Register with { Ledgers = ledgers }));
    }

    public static Decision<SecuritiesBook> Securities(SecuritiesBook book, Instruction<Security> file)
    {
        var verdict = file.Judge(security =>
            book.Register.Securities.Find(security.Isin) is { } present
            && present.Type != security.Type
            && IsOpen(book, security.Isin)
                ? Refused.InUse.At(
                    "type",
                    $"{security.Isin} has open positions or trades, priced for its present type."
                )
                : null
        );
        var securities = book.Register.Securities.WithAll(verdict.Accepted, security => security.Isin);
        var memos = Retypes(book.Register.Securities, verdict.Accepted)
            ? book.Memos.Append(book.StampOf(file.Envelope), [new SecuritiesRetyped([.. verdict.Accepted])])
            : book.Memos;
        return verdict.Giving(With(book with { Memos = memos }, book.Register with { Securities = securities }));
    }

    internal static bool Retypes(Table<Isin, Security> known, IEnumerable<Security> rows) =>
        rows.Any(row => known.Find(row.Isin) is { } present && present.Type != row.Type);

    private static SecuritiesBook With(SecuritiesBook book, Register register) =>
        book with
        {
            Register = register,
            Rings = book.Rings.Outdated(),
            Agenda = Agenda.Everything,
        };

    private static Refusal? Refuse(SecuritiesBook book, Ledger ledger)
    {
        if (ledger.Id.BelongsToHouse)
        {
            return Refused.Reserved.At("ledger", $"{ledger.Id} is the house's own ledger.");
        }

        if (!book.Register.Participants.Contains(ledger.Participant))
        {
            return Refused.UnknownParticipant.At("participant", $"There is no participant {ledger.Participant}.");
        }

        if (book.Defaults.Has(ledger.Participant) && book.Register.OwnerOf(ledger.Id) != ledger.Participant)
        {
            return Refused.InDefault.At("participant", $"{ledger.Participant} is in default, and can open no ledger.");
        }

        // A ledger's reports, past ones too, go to its owner.
        return
            book.Register.Ledgers.Find(ledger.Id) is { } present
            && present.Participant != ledger.Participant
            && (
                IsUsed(book, ledger.Id)
                || book.Register.Mergers.Values()
                    .SelectMany(merger => merger.Ledgers)
                    .Any(move => move.From == ledger.Id || move.To == ledger.Id)
            )
            ? Refused.InUse.At("participant", $"Ledger {ledger.Id} has been used by {present.Participant}.")
            : null;
    }

    private static bool IsOpen(SecuritiesBook book, Isin isin) =>
        book.Positions.In(isin).Any()
        || book.Tft.In(isin).Any()
        || book.Nets.In(isin).Any()
        || book.Novation.Waiting.Values().Any(trades => trades.Terms().Any(terms => terms.Isin == isin));

    private static bool IsUsed(SecuritiesBook book, LedgerId ledger) =>
        book.Holdings.Balances.Rows().Any(row => row.Key.Ledger == ledger)
        || book.Funds.Balances.Rows().Any(row => row.Key.Ledger == ledger)
        || book.Trades.Batches.Values().Any(batch => batch.Value.Ledgers.Contains(ledger));
}
