using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>
/// Sizes the clearing fund each month, raises it when a stress test shows that it is too small, and calls members for
/// their deficits (CDCC Rules ).
/// </summary>
/// <remarks>
/// By default the fund is 115% of the largest uncovered residual risk (see <see cref="StressDay"/>) of the last 60
/// business days. Members share the fund in proportion to their initial margin over those days. The stress calculation,
/// the test for a rise within the month and the sharing of the liquidity fund are this house's own rules.
/// </remarks>
/// <example>
/// If the largest uncovered residual risk is 10,000,000, the fund is 11,500,000. A member that had 20% of all the
/// margin must deposit 2,300,000, or its base deposit if that is greater.
/// </example>
internal static class ClearingFundSizing
{
    /// <summary>
    /// Runs the fund's morning work. Announces or applies a change of terms, repays members that are leaving, resizes
    /// the fund if today is the month's first business day, and then calls any deficits.
    /// </summary>
    internal static StepOutcome<DerivativesBook> Morning(DerivativesBook book, PostingContext context)
    {
        book = ClearingFundWithdrawal.AdvanceCountdowns(FollowRule(book, context), context);
        var isFirst = book.SharedData.Calendar.PreviousBusinessDay(context.Date).Month != context.Date.Month;
        return (isFirst ? Resize(book, context) : new(book, "")).Then(sized => new(CallDeficits(sized, context), ""));
    }

    /// <summary>
    /// Records the day's stress test, as part of the evening calculation. If the day's uncovered residual risk times
    /// the fund's multiple exceeds the fund, raises the fund to that amount, and notifies and calls the members that
    /// bear the rise.
    /// </summary>
    /// <remarks>
    /// The setting <c>clearing-fund.rise</c> says who bears the rise: the group of members that caused it, in
    /// proportion to their stress losses; all contributing members, in proportion to their margin; or half each way.
    /// </remarks>
    internal static DerivativesBook Evening(
        DerivativesBook book,
        IEnumerable<MarginRequirement> margins,
        PostingContext context
    )
    {
        var (fund, day) = (book.Fund, StressDay.Of(book, margins, context.Date));
        book = book with { Fund = fund with { Days = fund.Days.With(context.Date, new(day)) } };
        var rise = fund.Size is { } size
            ? Money.RoundedUp(day.UncoveredResidualRisk() * fund.Rule!.Multiple, Currency.CAD).Amount - size
            : 0;
        if (rise <= 0)
        {
            return book;
        }

        var (group, scenario, _) = day.Groups().MaxBy(row => row.Uncovered);
        var members = day
            .Members.Where(member => ClearingFundRegister.Contributes(book, book.Listing.Members[member.Member]))
            .ToList();
        var onCausers = book.SharedData.Get(RiskSettings.Rise) switch
        {
            RiseFallsOn.Causers => rise,
            RiseFallsOn.All => 0,
            _ => Money.Truncated(rise / 2, Currency.CAD).Amount,
        };
        var raised = members
            .Zip(
                ProRata.Split(
                    onCausers,
                    members.ConvertAll(member => member.Group == group ? member.Losses[scenario] : 0)
                ),
                ProRata.Split(rise - onCausers, members.ConvertAll(member => member.Margin))
            )
            .Where(row => row.Second + row.Third > 0)
            .Select(row => Raise(row.First.Member, row.Second + row.Third))
            .ToList();
        var notices = raised.Select(deposit => new MemberNotice(
            deposit.Member,
            NoticeKind.Fund,
            $"Stress has outgrown the clearing fund, which rises by {Money.Cad(rise)}. Your deposit is now {Money.Cad(deposit.Required)}."
        ));
        return CallDeficits(
            book.Notify(context, notices) with
            {
                Fund = book.Fund with
                {
                    Size = fund.Size + rise,
                    Deposits = fund.Deposits.WithAll(raised, deposit => deposit.Member),
                },
            },
            context
        );

        MemberDeposit Raise(PartyId member, decimal by)
        {
            var deposit = fund.Deposits.Find(member)
                ?? new(member, 0, fund.Rule!.BaseOf(book.Listing.Members[member]), 0, 0);
            return deposit with { Share = deposit.Required + by };
        }
    }

    /// <summary>
    /// Calls each surviving member for the part of its fund requirements that neither its deposits nor an earlier
    /// unpaid call covers. The call is due on the next business day.
    /// </summary>
    internal static DerivativesBook CallDeficits(DerivativesBook book, PostingContext context)
    {
        var due = RiskSettings.NextDeadline(book.SharedData, context.Date);
        var called = book.Payments.Open.Values().SelectMany(payment => payment.Calls).ToLookup(call => call.Member);
        foreach (
            var member in book
                .Listing.Members.Values()
                .Select(member => member.Id)
                .Where(member => book.Fund.Size is not null && book.Defaults.Survives(member))
        )
        {
            var covers = PoolCover
                .Of(book, member, ClearingFundRegister.RequiredOf(book, member), called[member], context.Date)
                .Where(cover => !cover.Pool.IsMargin() && cover.Call is { Currency: Currency.CAD, IsZero: false })
                .ToList();
            if (Money.Sum(covers.Select(cover => cover.Call), Currency.CAD) is { IsZero: false } deficit)
            {
                (book, var payment) = PaymentRegister.Issue(
                    book,
                    member,
                    MarginRunKind.Fund,
                    -deficit,
                    covers,
                    due,
                    context
                );
                book = book.Notify(
                    context,
                    new MemberNotice(
                        member,
                        NoticeKind.Fund,
                        $"A deficit of {deficit} in the funds, payment {payment}, is due at {due}."
                    )
                );
            }
        }

        return book;
    }

    /// <summary>
    /// Sizes the fund from the recent stress tests, sets each member's required deposits, and records the monthly
    /// statements.
    /// </summary>
    private static StepOutcome<DerivativesBook> Resize(DerivativesBook book, PostingContext context)
    {
        var (fund, sharedData, rule) = (book.Fund, book.SharedData, book.Fund.Rule!);
        var first = Enumerable
            .Range(0, sharedData.Get(RiskSettings.FundDays))
            .Aggregate(context.Date, (date, _) => sharedData.Calendar.PreviousBusinessDay(date));
        var days = fund.Days.From(first).Select(row => row.Value.Value).ToList();
        var size = Money
            .RoundedUp(days.Select(day => day.UncoveredResidualRisk()).Append(0).Max() * rule.Multiple, Currency.CAD)
            .Amount;
        var summed = days.SelectMany(day => day.Members).ToLookup(member => member.Member, member => member.Margin);
        var members = book
            .Listing.Members.Values()
            .Where(member => ClearingFundRegister.Contributes(book, member))
            .ToList();
        var margins = members.ConvertAll(member => summed[member.Id].Sum());
        var (shares, liquidity) = (
            ProRata.Split(size, margins),
            ProRata.Split(Money.Truncated(sharedData.Get(RiskSettings.LiquidityFund), Currency.CAD).Amount, margins)
        );
        var deposits = members
            .Select(
                (member, index) =>
                    new MemberDeposit(member.Id, margins[index], rule.BaseOf(member), shares[index], liquidity[index])
            )
            .ToList();
        var statements = deposits.Select(deposit => new FundStatement(
            deposit,
            size,
            ClearingFundRegister.HeldBy(book, deposit.Member, Pool.ClearingFund, context.Date),
            ClearingFundRegister.HeldBy(book, deposit.Member, Pool.LiquidityFund, context.Date),
            RiskSettings.NextDeadline(sharedData, context.Date),
            MemberCollateralMix.Of(
                book,
                Concentration
                    .Counted(book, deposit.Member, context.Date)
                    .Where(held => held.Key.Pool == Pool.ClearingFund),
                Currency.CAD
            )
        ));
        return new(
            book with
            {
                Fund = fund with
                {
                    Size = size,
                    Deposits = ClearingFundRegister.Empty.Deposits.WithAll(deposits, deposit => deposit.Member),
                    Statements = fund.Statements.Append(context, statements),
                },
            },
            $"Set the size of the clearing fund to {Money.Cad(size)}.",
            members is [] || days.Exists(day => day.Scenarios is not [])
                ? []
                : ["No stress scenario has been run, so only base deposits are due to the clearing fund."]
        );
    }

    /// <summary>
    /// Brings the fund's terms into line with the settings. Once the fund has been sized, a change is first announced
    /// to all members, and takes effect only after the notice period in <c>clearing-fund.notice-days</c>.
    /// </summary>
    private static DerivativesBook FollowRule(DerivativesBook book, PostingContext context)
    {
        var (fund, sharedData) = (book.Fund, book.SharedData);
        var wanted = new FundRule(
            sharedData.Get(RiskSettings.FundMultiple),
            [.. sharedData.Get(RiskSettings.BaseDeposits)],
            sharedData.Calendar.BusinessDaysAfter(context.Date, sharedData.Get(RiskSettings.RuleDays))
        );
        if (
            fund.Size is null
            || wanted.HasSameTerms(fund.Rule!)
            || (fund.PendingRule?.HasSameTerms(wanted) == true ? fund.PendingRule : wanted).From <= context.Date
        )
        {
            return book with { Fund = fund with { Rule = wanted, PendingRule = null } };
        }

        var bases = string.Join(", ", wanted.Bases.Select(Money.Cad));
        var text = FormattableString.Invariant(
            $"From {wanted.From.Iso()}, the clearing fund's multiple is {wanted.Multiple}, and its base deposits are {bases}."
        );
        return fund.PendingRule?.HasSameTerms(wanted) == true
            ? book
            : book.Notify(
                context,
                book.Listing.Members.Values().Select(member => new MemberNotice(member.Id, NoticeKind.Fund, text))
            ) with
            {
                Fund = fund with { PendingRule = wanted },
            };
    }
}
