using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// Runs margin between one evening calculation and the next. Each run calls for the part of a requirement that neither
/// collateral nor an earlier unpaid call covers. The times and deadlines come from the CDCC Operations Manual, section
/// 2.
/// </summary>
internal static class MarginRuns
{
    /// <summary>
    /// Runs an overnight or intraday margin step. Issues one payment and one notice for each member and currency with a
    /// shortfall. Limited clearing members are included only in the afternoon run.
    /// </summary>
    public static StepOutcome<DerivativesBook> Run(DerivativesBook book, MarginRunKind kind, PostingContext context)
    {
        var current =
            book.Margins.Current is { } last && last.Date == context.Date
                ? last
                : new(
                    context.Date,
                    new(PoolRequirement.Of(MarginCalculator.Intraday(book, context.At).Requirements()))
                );
        var covers = PoolCover
            .Of(book, current.Pools.Value, context.Date)
            .Where(cover => kind == MarginRunKind.Afternoon || !book.Listing.Members[cover.Member].Limited);
        List<RunLine> lines = [];
        var calls = 0;
        foreach (var pools in covers.GroupBy(cover => (cover.Member, cover.Call.Currency)))
        {
            var (member, currency) = pools.Key;
            var call = Money.Sum(pools.Select(cover => cover.Call), currency);
            if (call.IsZero)
            {
                lines.AddRange(pools.Select(cover => new RunLine(kind, cover)));
                continue;
            }

            var due = Due(book.SharedData, book.Listing.Members[member], currency, kind, context);
            (book, var payment) = PaymentRegister.Issue(book, member, kind, -call, pools, due, context);
            book = book.Notify(
                context,
                new MemberNotice(
                    member,
                    NoticeKind.MarginCall,
                    $"A margin call of {call}, payment {payment}, is due at {due}. MS07 gives each pool's share."
                )
            );
            lines.AddRange(
                pools.Select(cover => cover.Call.IsZero ? new RunLine(kind, cover) : new(kind, cover, payment, due))
            );
            calls++;
        }

        return new(
            book with
            {
                Margins = book.Margins.With(context, lines) with { Current = current },
            },
            $"Made {Wording.Count(calls, "margin call")}."
        );
    }

    /// <summary>
    /// Runs the <c>project-margin</c> step, which records what tonight's calls would be and makes no call.
    /// </summary>
    public static StepOutcome<DerivativesBook> Project(DerivativesBook book, PostingContext context)
    {
        var covers = PoolCover.Of(
            book,
            PoolRequirement.Of(MarginCalculator.Projected(book, context.Date).Requirements()),
            context.Date
        );
        return new(
            book with
            {
                Margins = book.Margins.With(
                    context,
                    covers.Select(cover => new RunLine(MarginRunKind.Projected, cover))
                ),
            },
            $"Projected a call on {Wording.Count(covers.Count(cover => !cover.Call.IsZero), "pool")}."
        );
    }

    /// <summary>
    /// Returns the deadline for a call. A call that is made on a holiday of its currency is due with the member's next
    /// daily settlement.
    /// </summary>
    private static Moment Due(
        SharedReferenceData sharedData,
        Member member,
        Currency currency,
        MarginRunKind kind,
        PostingContext context
    )
    {
        var minutes =
            member.Limited ? DerivativesSettings.LimitedCallMinutes
            : kind == MarginRunKind.Overnight ? DerivativesSettings.OvernightCallMinutes
            : DerivativesSettings.IntradayCallMinutes;
        var due = context.At + TimeSpan.FromMinutes((double)sharedData.Get(minutes));
        return !sharedData.Calendar.IsPaymentDay(currency, context.Date)
                ? DailySettlement.Deadline(sharedData, member, currency, context.Date)
            : member.Limited ? Moment.Max(due, sharedData.When(DerivativesSettings.LimitedCallDue, context.Date))
            : due;
    }
}
