using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>Sizes the clearing fund each month, raises it when stress outgrows it, and calls what members lack.</summary>
internal static class ClearingFundSizing
{
    internal static StepOutcome<DerivativesBook> Morning(DerivativesBook book, PostingContext context)
    {
        book = ClearingFundWithdrawal.Follow(FollowRule(book, context), context);
        var isFirst = book.SharedData.Calendar.PreviousBusinessDay(context.Date).Month != context.Date.Month;
        return (isFirst ? Resize(book, context) : new(book, "")).Then(sized => new(CallDeficits(sized, context), ""));
    }

    /// <summary>Records the day's stress test. If it has outgrown the fund, the rise is a notice and a call.</summary>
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

    /// <summary>Calls what neither a deposit nor an earlier call covers, for the next business day.</summary>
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
            $"The clearing fund is {Money.Cad(size)}.",
            members is [] || days.Exists(day => day.Scenarios is not [])
                ? []
                : ["No stress scenario has been run, so only base deposits are due to the clearing fund."]
        );
    }

    /// <summary>
    /// Once the fund has been sized, a change in its settings is announced, and counts only some days later.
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
            || wanted.IsLike(fund.Rule!)
            || (fund.Coming?.IsLike(wanted) == true ? fund.Coming : wanted).From <= context.Date
        )
        {
            return book with { Fund = fund with { Rule = wanted, Coming = null } };
        }

        var bases = string.Join(", ", wanted.Bases.Select(Money.Cad));
        var text = FormattableString.Invariant(
            $"From {wanted.From.Iso()}, the clearing fund's multiple is {wanted.Multiple}, and its base deposits are {bases}."
        );
        return fund.Coming?.IsLike(wanted) == true
            ? book
            : book.Notify(
                context,
                book.Listing.Members.Values().Select(member => new MemberNotice(member.Id, NoticeKind.Fund, text))
            ) with
            {
                Fund = fund with { Coming = wanted },
            };
    }
}
