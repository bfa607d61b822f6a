using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Derivatives.ClearingFund;
using CdsFunctions.Formats.Securities.RiskFunds;
using static CdsFunctions.Formats.Iso20022.IsoElements;

namespace CdsFunctions.Formats.Iso20022;

/// <summary>
/// Builds default fund contribution reports (secl.006). They show a member's deposit in the clearing fund, or a
/// participant's contribution to the CNS default fund, on the day that the fund is sized.
/// </summary>
internal static class FundContributionMessages
{
    public static readonly MessageType Type = new(
        "secl.006.001.02",
        "Default fund contributions",
        new IsoMessageSource(ClearingFundReports.Statements, OfMember),
        new IsoMessageSource(RiskFundsReports.DefaultFundShares, OfParticipant)
    );

    private static IEnumerable<DeferredMessage> OfMember(IsoMessageContext to) =>
        from row in to.RowsOf(ClearingFundReports.Statements)
        let standing = (Money.Cad(row.Deposit.Required), Money.Cad(row.Held))
        select Statement(to, "CLEARING-FUND", Money.Cad(row.Fund), standing, row.Mix);

    private static IEnumerable<DeferredMessage> OfParticipant(IsoMessageContext to) =>
        from row in to.RowsOf(RiskFundsReports.DefaultFundShares)
        let book = to.Books.Securities.After(StepNames.SizeCollateral, to.Date)
        let mix = ContributionMix.Of(book, row.Standing.Key, to.Date)
        select Statement(to, "CNS-DEFAULT-FUND", row.Share.Fund, (row.Share.Share, row.Standing.Pledged), mix);

    private static DeferredMessage Statement(
        IsoMessageContext to,
        string fund,
        Money size,
        (Money Required, Money Held) standing,
        CollateralMix mix
    ) =>
        new(IdOf(to, fund), () =>
            Tag(
                "DfltFndCntrbtnRpt",
                Tag(
                    "RptParams",
                    Tag("RptId", IdOf(to, fund)),
                    Date("RptDtAndTm/Dt", to.Date),
                    Tag("Frqcy", "ONDE"),
                    Tag("RptCcy", $"{Currency.CAD}")
                ),
                Party("ClrMmb", to.Party),
                Tag(
                    "RptDtls",
                    Tag(
                        "DfltFndClctn",
                        Tag("DfltFndAcct/Othr/Id", fund),
                        Amount("TtlDfltFndAmt", size),
                        Amount("Cntrbtn/ReqrdAmt", standing.Required)
                    ),
                    Collateral("CollDesc", mix),
                    Payment("NetXcssOrDfcit", standing.Held - standing.Required)
                )
            )
        );
}
