using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.RiskFunds.Rings;

public enum CapAction : byte
{
    Elect,
    Increase,
    Consent,
    Reduce,
    Restore,
}

/// <param name="Participant">The agent whose cap it is.</param>
/// <param name="Amount">The cap to elect or to reduce to, or the increase.</param>
public sealed record CapRequest(
    PartyId Participant,
    CapAction Action,
    decimal Amount,
    decimal AmountUsd,
    DateOnly? Date
);

/// <summary>Applies the requests by which settlement agents elect, increase and reduce their caps.</summary>
public static class CapRequests
{
    public static RuleResult<SecuritiesBook> Apply(SecuritiesBook book, Instruction<CapRequest> file)
    {
        var context = book.ContextOf(file.Envelope);
        var agents = AgentsOf(book);
        return file.Fold(book, (current, row) => !agents.Contains(row.Participant)
                ? Refused.UnknownParticipant.At("participant", $"{row.Participant} is not a settlement agent.")
            : !MaySend(row, file.Sender, agents)
                ? Refused.WrongSender.At(
                    "action",
                    "An agent elects and increases its own cap, the others consent and reduce, and the operator restores."
                )
            : row.Action == CapAction.Elect ? Elect(current, row, file.Sender, context.Date)
            : Change(current, row, file.Sender, agents, context));
    }

    /// <summary>A higher cap starts with the first day on which the contribution that it needs has been pledged.</summary>
    internal static SecuritiesBook StartDay(SecuritiesBook book, PostingContext context)
    {
        foreach (var (agent, changes) in book.Rings.Changes.Rows().Where(row => row.Value.Raise?.From <= context.Date))
        {
            var terms = CreditRings.TermsOf(book, agent) with
            {
                Cap = changes.Raise!.Cap,
                CapUsd = changes.Raise.CapUsd,
            };
            var raised = RingLimits.Refresh(With(book, terms, null), context);
            var missing = Contributions.StandingOf(raised, new(agent, Fund.Pool), context.Date).Shortfall;
            book = missing.IsZero
                ? raised
                : book.Tell(
                    context,
                    new Broadcast($"The cap that you have elected waits for {missing} more in the pool.", agent)
                );
        }

        return book;
    }

    /// <summary>
    /// It counts once all have consented and the extra collateral, which is all of it, has been pledged.
    /// </summary>
    internal static decimal Granted(SecuritiesBook book, CapChanges changes, PartyId agent, PostingContext context) =>
        changes.Increase is { } motion
        && motion.Date == context.Date
        && IsCarried(motion, agent, AgentsOf(book))
        && !CannotAct(book, agent)
        && Contributions.StandingOf(book, new(agent, Fund.SpecialPool), context.Date).Pledged.Amount >= motion.Amount
            ? changes.Asked(book.SharedData, context)
            : 0;

    private static HashSet<PartyId> AgentsOf(SecuritiesBook book) =>
        [
            .. book
                .Register.Participants.Values()
                .Where(participant =>
                    participant.Category == Category.SettlementAgent && !book.Defaults.Has(participant.Id)
                )
                .Select(participant => participant.Id),
        ];

    private static bool MaySend(CapRequest row, PartyId sender, HashSet<PartyId> agents) =>
        sender.IsHouse
        || (
            row.Action is CapAction.Elect or CapAction.Increase
                ? sender == row.Participant
                : row.Action != CapAction.Restore && sender != row.Participant && agents.Contains(sender)
        );

    private static bool IsCarried(Motion motion, PartyId agent, HashSet<PartyId> agents) =>
        motion.Agreed.Contains(PartyId.House) || agents.All(other => other == agent || motion.Agreed.Contains(other));

    private static bool CannotAct(SecuritiesBook book, PartyId agent) =>
        book.Rings.Changes.Rows().Any(row => row.Key != agent && row.Value.ReducedTo is not null);

    /// <summary>An agent's own rise waits, or it would be a temporary increase with none of its conditions.</summary>
    private static RowResult<SecuritiesBook> Elect(SecuritiesBook book, CapRequest row, PartyId sender, DateOnly today)
    {
        var present = CreditRings.TermsOf(book, row.Participant);
        var terms = present with { Joined = present.Joined ?? today, Cap = row.Amount, CapUsd = row.AmountUsd };
        if (CreditRings.TooHigh(book.SharedData, Category.SettlementAgent, terms, today) is { } refusal)
        {
            return refusal with { Column = refusal.Column == "cap" ? "amount" : "amount_usd" };
        }

        return !sender.IsHouse && terms.Cap > present.Cap
            ? With(
                book,
                terms with
                {
                    Cap = present.Cap,
                    CapUsd = present.CapUsd,
                },
                new(terms.Cap, terms.CapUsd, book.SharedData.Calendar.NextBusinessDay(today))
            )
            : With(book, terms, null);
    }

    private static SecuritiesBook With(SecuritiesBook book, RingTerms terms, Election? raise) =>
        book with
        {
            Rings = book.Rings.Outdated() with
            {
                Terms = book.Rings.Terms.With(terms.Participant, terms),
                Changes = book.Rings.Changes.With(
                    terms.Participant,
                    (book.Rings.Changes.Find(terms.Participant) ?? new()) with
                    {
                        Raise = raise,
                    }
                ),
            },
        };

    private static RowResult<SecuritiesBook> Change(
        SecuritiesBook book,
        CapRequest row,
        PartyId sender,
        HashSet<PartyId> agents,
        PostingContext context
    )
    {
        var (agent, present) = (row.Participant, book.Rings.Changes.Find(row.Participant) ?? new());
        var date = row.Date ?? book.SharedData.Calendar.NextBusinessDay(context.Date);
        var reduction = new Motion(
            row.Amount,
            context.Date,
            [.. present.Reduction?.Amount == row.Amount ? present.Reduction.Agreed : [], sender]
        );
        var (changed, refusal) = row.Action switch
        {
            CapAction.Increase when CannotAct(book, agent) => Refused.WrongStatus.At(
                "action",
                "Another agent's cap is under a forced reduction.",
                "Ask again once it is restored."
            ),
            CapAction.Increase when date < context.Date || !book.SharedData.Calendar.IsBusinessDay(date) =>
                Refused.WrongDate.At("date", $"{date.Iso()} is past, or is not a business day."),
            CapAction.Increase when date == context.Date && !sender.IsHouse => Refused.NoticeNeeded.At(
                "date",
                "An increase needs a day's notice.",
                "Give a later date, or have the operator waive it by sending the row."
            ),
            CapAction.Increase => present with { Increase = new(row.Amount, date, []) },
            CapAction.Consent when present.Asked(book.SharedData, context) == 0 => Refused.WrongStatus.At(
                "action",
                $"{agent} has asked for no increase."
            ),
            CapAction.Consent => present with
            {
                Increase = present.Increase! with { Agreed = [.. present.Increase.Agreed, sender] },
            },
            CapAction.Reduce => IsCarried(reduction, agent, agents)
                ? present with
                {
                    Reduction = null,
                    ReducedTo = row.Amount,
                }
                : present with
                {
                    Reduction = reduction,
                },
            _ => (RowResult<CapChanges>)(present with { Reduction = null, ReducedTo = null }),
        };
        var forAmount = row.Action is CapAction.Increase or CapAction.Reduce ? $", for {Money.Cad(row.Amount)}" : "";
        var news = $"{sender} sent {row.Action.ToString().ToLowerInvariant()} on the cap of {agent}{forAmount}.";
        return changed is null
            ? refusal!
            : book.Tell(context, agents.Order().Select(to => new Broadcast(news, to))) with
            {
                Rings = book.Rings.Outdated() with { Changes = book.Rings.Changes.With(agent, changed) },
            };
    }
}
