using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;
using static CdsFunctions.Formats.Reports.SecuritiesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>Haircuts, and the CNS participant fund and default fund. Amounts are in CAD.</summary>
internal static class CnsFundReports
{
    private const string Sized = StepNames.SizeCollateral;

    public static readonly Report<(FundRequirement Today, FundStanding Fund, FundStanding Special)> Requirements =
        OfParticipants<(FundRequirement Today, FundStanding Fund, FundStanding Special)>(
            "cns-fund",
            "The CNS participant fund",
            Sized,
            (now, date) =>
                from today in now.Fund.Daily.ItemsOn(date)
                let book = now.After(Sized, date)
                select (
                    today,
                    Contributions.StandingOf(book, new(today.Participant, Fund.ParticipantFund), date),
                    Contributions.StandingOf(book, new(today.Participant, Fund.SpecialCns), date)
                ),
            row => row.Today.Participant,
            new()
            {
                { "var", row => row.Today.Var },
                { "position_component", row => row.Today.PositionComponent },
                { "mark_component", row => row.Today.MarkComponent },
                { "requirement", row => row.Today.Requirement },
                { "cap_surcharge", row => row.Today.Surcharge },
                { "collateral", row => row.Fund.Pledged },
                { "shortfall", row => row.Fund.Shortfall },
                { "surcharge_collateral", row => row.Special.Pledged },
                { "surcharge_shortfall", row => row.Special.Shortfall },
                { "diversified_var", row => row.Today.Diversified },
                { "undiversified_var", row => row.Today.Undiversified },
                { "mean_var", row => row.Today.MeanVar },
                { "unpaid_mark", row => Cell.Cad(row.Today.RecentMarks[^1]) },
            }
        );

    public static readonly Report<(DefaultFundShare Share, FundStanding Standing)> DefaultFundShares = OfParticipants<(
        DefaultFundShare Share,
        FundStanding Standing
    )>(
        "cns-default-fund",
        "The CNS default fund, on the day on which it is sized",
        Sized,
        (book, date) =>
            from share in book.DefaultFund.Sizings.ItemsOn(date)
            let key = new ContributionKey(share.Participant, Fund.DefaultFund)
            select (share, Contributions.StandingOf(book.After(Sized, date), key, date)),
        row => row.Share.Participant,
        new()
        {
            { "fund", row => row.Share.Fund },
            { "mean_requirement", row => row.Share.MeanRequirement },
            { "required", row => row.Share.Share },
            { "collateral", row => row.Standing.Pledged },
            { "shortfall", row => row.Standing.Shortfall },
        }
    );

    public static readonly Report[] All =
    [
        new Report<(Security Security, Assessment? Assessed, decimal Haircut, string Source)>(
            "haircuts",
            "Liquidity classes and haircuts",
            Sized,
            (books, date) =>
                from book in new[] { books.Securities.After(Sized, date) }
                from security in book.Register.Securities.Values()
                let assessed = book.Assessments.TryGet(security.Isin, out var found) ? found : (Assessment?)null
                let source = security.Haircut is not null ? "entered"
                : security.Type == SecurityType.Debt
                    ? (Haircuts.OfDebt(security, book.SharedData, date) is null ? "none" : "debt-table")
                : assessed is null or { Class: Liquidity.ShortHistory } ? "none"
                : "history"
                select (security, assessed, Haircuts.Of(security, book.Assessments, book.SharedData, date), source),
            Audience: null,
            new()
            {
                { "isin", row => row.Security.Isin },
                { "haircut", row => Cell.Exact(row.Haircut) },
                { "source", row => row.Source },
                { "class", row => Cell.Word(row.Assessed?.Class ?? Liquidity.ShortHistory) },
                { "volume", row => Judged(row.Assessed, one => Cell.Rounded(one.Volume, 2)) },
                { "days_traded", row => Judged(row.Assessed, one => Cell.Rounded(one.Traded, 4)) },
                { "sigma", row => Judged(row.Assessed, one => Cell.Rounded(one.Sigma, 8)) },
                { "holding_days", row => Judged(row.Assessed, one => one.HoldingDays) },
            }
        ),
        Requirements,
        OfParticipants<(PartyId Participant, PositionRisk Risk)>(
            "cns-fund-positions",
            "What each position adds to the VaR, largest first",
            Sized,
            (book, date) =>
                book
                    .Fund.Daily.ItemsOn(date)
                    .SelectMany(
                        today => today.Positions.Value.OrderByDescending(risk => risk.Contribution),
                        (today, risk) => (today.Participant, risk)
                    ),
            row => row.Participant,
            new()
            {
                { "isin", row => row.Risk.Isin },
                { "quantity", row => row.Risk.Quantity },
                { "value", row => Money.Estimate(row.Risk.Value) },
                { "class", row => Cell.Word(row.Risk.Class) },
                { "holding_days", row => row.Risk.HoldingDays > 0 ? Cell.Rounded(row.Risk.HoldingDays, 0) : default },
                { "var", row => Money.Estimate(row.Risk.Contribution) },
            }
        ) with
        {
            IsTradeLevel = true,
            Subtotals = [new("participant", "var")],
        },
        new Report<CapNotice>(
            "cap-notices",
            "Participants that have crossed a threshold of the CCP cap",
            Sized,
            (books, date) => books.Securities.Fund.Notices.ItemsOn(date),
            (books, notice) =>
                notice.GoesToAll
                    ? [.. books.Securities.Register.Participants.Values().Select(participant => participant.Id)]
                    : [notice.Participant],
            new()
            {
                { "participant", notice => notice.Participant },
                { "percent", notice => Cell.Exact(notice.Percent) },
                { "direction", notice => notice.IsOver ? "above" : "below" },
                {
                    "to",
                    notice =>
                        !notice.IsOver ? "all"
                        : notice.GoesToAll ? "all regulator"
                        : "participant regulator"
                },
            }
        ),
        OfParticipants<StressLoss>(
            "cns-stress",
            "Close-out losses under stress",
            Sized,
            (book, date) => book.DefaultFund.Losses.ItemsOn(date),
            row => row.Participant,
            new()
            {
                { "scenario", row => row.Scenario },
                { "close_out_loss", row => row.CloseOutLoss },
                { "requirement", row => row.Requirement },
                { "stress_loss", row => row.Loss },
            }
        ),
        DefaultFundShares,
    ];

    private static Cell Judged(Assessment? assessed, Func<Assessment, Cell> cell) =>
        assessed is { Class: not Liquidity.ShortHistory } one ? cell(one) : default;
}
