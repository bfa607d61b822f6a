using CdsFunctions.Domain.Derivatives.ClearingFund;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Derivatives.DerivativesReporting;

namespace CdsFunctions.Formats.Derivatives.ClearingFund;

/// <summary>
/// Reports on the clearing fund and the stress test that sizes it. The fund holds members' deposits, which cover a loss
/// that is larger than a defaulter's margin. Amounts are in CAD.
/// </summary>
internal static class ClearingFundReports
{
    public static readonly Report<FundStatement> Statements = OfMembers<FundStatement>(
        "MA71",
        "Clearing fund statement, on the first business day of the month",
        (book, date) => book.Fund.Statements.ItemsOn(date),
        row => row.Deposit.Member,
        new()
        {
            { "member", row => row.Deposit.Member },
            { "base", row => Cell.Cad(row.Deposit.Base) },
            { "required", row => Cell.Cad(row.Deposit.Required) },
            { "variable", row => Cell.Cad(row.Deposit.Required - row.Deposit.Base) },
            { "fund", row => Cell.Cad(row.Fund) },
            { "summed_margin", row => Cell.Cad(row.Deposit.Margin) },
            { "share", row => Cell.Cad(row.Deposit.Share) },
            { Cover(row => row.Deposit.Required, row => row.Held), row => row },
        },
        StepNames.CheckConcentration
    );

    public static readonly Report LiquidityStatements = OfMembers<FundStatement>(
        "MA80",
        "Supplemental liquidity fund statement, on the first business day of the month",
        (book, date) => book.Fund.Statements.ItemsOn(date),
        row => row.Deposit.Member,
        new()
        {
            { "member", row => row.Deposit.Member },
            { "required", row => Cell.Cad(row.Deposit.Liquidity) },
            { "summed_margin", row => Cell.Cad(row.Deposit.Margin) },
            { Cover(row => row.Deposit.Liquidity, row => row.HeldForLiquidity), row => row },
        },
        StepNames.CheckConcentration
    );

    public static readonly Report StressLosses = OfMembers<(MemberStress Member, string Scenario, decimal Loss)>(
        "member-stress",
        "Each member's loss under each scenario",
        (book, date) =>
            book.Fund.Days.Find(date)?.Value is { } day
                ? day.Members.SelectMany(member =>
                    day.Scenarios.Zip(member.Losses, (scenario, loss) => (member, scenario, loss))
                )
                : [],
        row => row.Member.Member,
        new()
        {
            { "member", row => row.Member.Member },
            { "group", row => row.Member.Group },
            { "scenario", row => row.Scenario },
            { "loss", row => Cell.Cad(row.Loss) },
            { "margin", row => Cell.Cad(row.Member.Margin) },
            { "uncovered", row => Cell.Cad(row.Loss - row.Member.Margin) },
        }
    ) with
    {
        Subtotals = [new("group scenario", "loss margin uncovered")],
    };

    public static readonly Report Withdrawals = OfMembers<Leaver>(
        "member-withdrawals",
        "Members that are leaving",
        (book, date) =>
            book.AtCloseOrNow(date)
                .Fund.Leavers.Values()
                .Where(leaver => leaver.Notice <= date && !(leaver.Repaid < date)),
        leaver => leaver.Member,
        new()
        {
            { "member", leaver => leaver.Member },
            { "notice_date", leaver => leaver.Notice },
            {
                "status",
                leaver =>
                    leaver.Repaid is not null ? "repaid"
                    : leaver.DaysLeft is null ? "closing-items"
                    : "waiting"
            },
            { "days_left", leaver => leaver.DaysLeft },
        }
    );

    private static Layout<FundStatement> Cover(
        Func<FundStatement, decimal> required,
        Func<FundStatement, decimal> held
    ) =>
        new()
        {
            { "deposits", row => Cell.Cad(held(row)) },
            { "deficit", row => Cell.Cad(Math.Max(required(row) - held(row), 0)) },
            { "excess", row => Cell.Cad(Math.Max(held(row) - required(row), 0)) },
            { "due", row => row.Due },
        };
}
