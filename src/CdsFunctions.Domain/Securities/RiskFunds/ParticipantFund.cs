using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Securities.RiskFunds;

/// <param name="Percent">The threshold, of the CCP cap.</param>
/// <param name="IsOver">False for the return below it.</param>
[MemoryPackable]
public sealed partial record CapNotice(PartyId Participant, decimal Percent, bool IsOver, bool GoesToAll)
{
    public override string ToString() =>
        FormattableString.Invariant(
            $"{Participant}'s position component is {(IsOver ? "above" : "back below")} {Percent:0.##}% of the CCP cap."
        );
}

/// <summary>The CNS participant fund, sized each night after batch net settlement.</summary>
[MemoryPackable]
public sealed partial record ParticipantFund(
    Table<PartyId, FundRequirement> Latest,
    Journal<FundRequirement> Daily,
    Journal<CapNotice> Notices
)
{
    public static readonly ParticipantFund Empty = new(
        new(),
        Journal.Empty<FundRequirement>(),
        Journal.Empty<CapNotice>()
    );

    /// <summary>
    /// Above the cap the excess is due as extra collateral, and the part above the top threshold is due twice.
    /// </summary>
    public static (Money Surcharge, int Level) OverCap(SharedReferenceData sharedData, Money component)
    {
        var levels = sharedData
            .Get(RiskSettings.CapLevels)
            .Select(percent => percent * sharedData.Get(RiskSettings.CcpCap) / 100)
            .ToList();
        return (
            Money.RoundedUp(levels.Skip(1).Sum(level => Math.Max(component.Amount - level, 0)), Currency.CAD),
            levels.Count(level => component.Amount > level)
        );
    }

    internal static StepOutcome<SecuritiesBook> Size(SecuritiesBook book, PostingContext context)
    {
        var market = new CnsMarket(book, context.Date);
        var (positions, marks) = (market.NetPositions(), UnpaidMarks(book));
        var requirements = book
            .Register.Participants.Values()
            .Where(participant =>
                (participant.UsesCns || positions.ContainsKey(participant.Id)) && !book.Defaults.Has(participant.Id)
            )
            .ToList()
            .AsParallel()
            .AsOrdered()
            .Select(participant =>
                Requirement(
                    book,
                    participant.Id,
                    ValueAtRisk.Of(positions.GetValueOrDefault(participant.Id, []), market.Confidence),
                    marks.GetValueOrDefault(participant.Id)
                )
            )
            .ToList();
        var notices = requirements
            .SelectMany(today =>
                CapNotices(book.SharedData, today, book.Fund.Latest.Find(today.Participant)?.CapLevel ?? 0)
            )
            .ToList();
        var sized = book.Tell(
            context,
            notices.Select(notice => new Broadcast($"{notice}", notice.GoesToAll ? null : notice.Participant))
        ) with
        {
            Fund = new(
                Empty.Latest.WithAll(requirements, today => today.Participant),
                book.Fund.Daily.Append(context, requirements),
                book.Fund.Notices.Append(context, notices)
            ),
            DefaultFund = book.DefaultFund.With(context, market.StressLosses(requirements)),
        };
        return new(
            sized,
            $"The participant fund needs {Money.Sum(requirements.Select(today => today.Requirement), Currency.CAD)}.",
            [
                .. notices
                    .Where(notice => notice.IsOver)
                    .Select(notice => $"{notice} Pass this notice on to its regulator."),
            ]
        );
    }

    private static FundRequirement Requirement(
        SecuritiesBook book,
        PartyId participant,
        ValueAtRisk risk,
        decimal unpaidMark
    )
    {
        var (sharedData, last) = (book.SharedData, book.Fund.Latest.Find(participant));
        var today = new FundRequirement(
            participant,
            Money.Estimate(risk.Diversified),
            Money.Estimate(risk.Undiversified),
            [
                .. (last?.RecentVars ?? [])
                    .Append(Money.Estimate(risk.Diversified).Amount + Money.Estimate(risk.Undiversified).Amount)
                    .TakeLast(sharedData.Get(RiskSettings.VarDays)),
            ],
            [.. (last?.RecentMarks ?? []).Append(unpaidMark).TakeLast(sharedData.Get(RiskSettings.MarkDays))],
            default,
            0,
            new(risk.Positions)
        );
        var (surcharge, level) = OverCap(sharedData, today.PositionComponent);
        return today with { Surcharge = surcharge, CapLevel = level };
    }

    /// <summary>
    /// The net debit of marks since the last payment exchange, but no more than the funds debit that is left.
    /// </summary>
    private static Dictionary<PartyId, decimal> UnpaidMarks(SecuritiesBook book)
    {
        return book
            .Funds.Balances.Rows()
            .GroupBy(row => book.Register.OwnerOf(row.Key.Ledger))
            .ToDictionary(
                own => own.Key,
                own =>
                    Money
                        .RoundedUp(
                            Math.Max(
                                -Math.Max(InCad(own, balance => balance.Marks), InCad(own, balance => balance.Total)),
                                0
                            ),
                            Currency.CAD
                        )
                        .Amount
            );

        decimal InCad(IEnumerable<(FundsKey Key, FundsBalance Value)> balances, Func<FundsBalance, decimal> figure) =>
            balances.Sum(row => book.SharedData.InCad(Money.Exactly(figure(row.Value), row.Key.Currency)));
    }

    /// <summary>
    /// On the first day over each threshold. The upper two go to everyone, and again on the return below.
    /// </summary>
    private static IEnumerable<CapNotice> CapNotices(
        SharedReferenceData sharedData,
        FundRequirement today,
        int before
    ) =>
        from threshold in sharedData.Get(RiskSettings.CapLevels).Index()
        let isOver = today.CapLevel > threshold.Index
        where isOver != before > threshold.Index && (isOver || threshold.Index > 0)
        select new CapNotice(today.Participant, threshold.Item, isOver, GoesToAll: threshold.Index > 0);
}
