using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Admin;

/// <summary>
/// A row of reference data replaces the earlier row with its key, unless the book depends on what it changes.
/// </summary>
public static class Registration
{
    public static RuleResult<SecuritiesBook> Participants(SecuritiesBook book, Instruction<Participant> file)
    {
        var validation = file.Validate(participant => SharedDataRules.NotTheHouse(participant.Id, "participant"));
        var participants = book.Register.Participants.WithAll(validation.Accepted, participant => participant.Id);
        return validation.ToResult(With(book, book.Register with { Participants = participants }));
    }

    public static RuleResult<SecuritiesBook> Ledgers(SecuritiesBook book, Instruction<Ledger> file)
    {
        var validation = file.Validate(ledger => Refuse(book, ledger));
        var ledgers = book.Register.Ledgers.WithAll(validation.Accepted, ledger => ledger.Id);
        return validation.ToResult(With(book, book.Register with { Ledgers = ledgers }));
    }

    public static RuleResult<SecuritiesBook> Securities(SecuritiesBook book, Instruction<Security> file)
    {
        var validation = file.Validate(security =>
            book.Register.Securities.Find(security.Isin) is { } present
            && present.Type != security.Type
            && IsOpen(book, security.Isin)
                ? Refused.InUse.At(
                    "type",
                    $"{security.Isin} has open positions or trades, priced for its present type."
                )
                : null
        );
        var securities = book.Register.Securities.WithAll(validation.Accepted, security => security.Isin);
        var messages = Security.AnyChangesType(book.Register.Securities, validation.Accepted)
            ? book.InterBookMessages.Append(
                book.ContextOf(file.Envelope),
                [new SecuritiesRetyped([.. validation.Accepted])]
            )
            : book.InterBookMessages;
        return validation.ToResult(
            With(book with { InterBookMessages = messages }, book.Register with { Securities = securities })
        );
    }

    private static SecuritiesBook With(SecuritiesBook book, Register register) =>
        book with
        {
            Register = register,
            Rings = book.Rings.Outdated(),
            Recheck = SettlementRecheckSet.Everything,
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
