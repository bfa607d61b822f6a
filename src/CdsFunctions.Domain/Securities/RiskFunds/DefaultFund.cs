namespace CdsFunctions.Domain.Securities.RiskFunds;

[MemoryPackable]
public sealed partial record StressLoss(PartyId Participant, string Scenario, Money CloseOutLoss, Money Requirement)
{
    [MemoryPackIgnore]
    public Money Loss => CloseOutLoss - Requirement;
}

/// <param name="MeanRequirement">In the participant fund, over the two months.</param>
[MemoryPackable]
public sealed partial record DefaultFundShare(PartyId Participant, Money Fund, Money MeanRequirement, Money Share);

/// <summary>The CNS default fund, sized on the first night of each month from the two months before.</summary>
[MemoryPackable]
public sealed partial record DefaultFund(
    Journal<StressLoss> Losses,
    DateOnly Month,
    Table<PartyId, DefaultFundShare> Shares,
    Journal<DefaultFundShare> Sizings
)
{
    public static readonly DefaultFund Empty = new(
        Journal.Empty<StressLoss>(),
        default,
        new(),
        Journal.Empty<DefaultFundShare>()
    );

    internal static StepOutcome<SecuritiesBook> Size(SecuritiesBook book, PostingContext context)
    {
        var (fund, month) = (book.DefaultFund, context.Date.FirstOfMonth());
        var tails = (fund.Month == month ? [] : new[] { month.AddMonths(-2), month.AddMonths(-1) })
            .Select(first =>
                fund.Losses.Between(first, first.AddMonths(1).AddDays(-1))
                    .Select(stress => stress.Loss.Amount)
                    .OrderDescending()
                    .ToList()
            )
            .Where(losses => losses is not [])
            .Select(losses =>
                Math.Max(
                    losses.Take(Math.Max((int)(losses.Count * book.SharedData.Get(RiskSettings.Tail)), 1)).Average(),
                    0
                )
            )
            .ToList();
        if (tails is [])
        {
            return new(book with { DefaultFund = fund with { Month = month } }, "");
        }

        var size = Money.RoundedUp(tails.Average(), Currency.CAD);
        var means = book
            .Fund.Daily.Between(month.AddMonths(-2), month.AddDays(-1))
            .Where(day => book.Fund.Latest.Contains(day.Participant))
            .GroupBy(
                day => day.Participant,
                (participant, days) =>
                    (
                        Participant: participant,
                        Mean: Money.NearestHalfUp(days.Average(day => day.Requirement.Amount), Currency.CAD)
                    )
            )
            .OrderBy(row => row.Participant)
            .ToList();
        var shares = means
            .Zip(ProRata.Split(size.Amount, means.ConvertAll(row => row.Mean.Amount)), (row, share) =>
                new DefaultFundShare(row.Participant, size, row.Mean, Money.Cad(share))
            )
            .ToList();
        return new(
            book with
            {
                DefaultFund = new(
                    fund.Losses,
                    month,
                    Empty.Shares.WithAll(shares, share => share.Participant),
                    fund.Sizings.Append(context, shares)
                ),
            },
            $"The default fund is {size}."
        );
    }

    internal DefaultFund With(PostingContext context, IEnumerable<StressLoss> losses) =>
        this with
        {
            Losses = Losses.Append(context, losses),
        };
}
