using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Iso20022.Components;

namespace CdsFunctions.Formats.Iso20022;

/// <summary>A member's deposit in the clearing fund and a participant's in the CNS default fund, when each is sized.</summary>
internal static class FundContributions
{
    public static readonly MessageType Type = new(
        "secl.006.001.02",
        "Default fund contributions",
        new Source(ClearingFundReports.Statements, OfMember),
        new Source(CnsFundReports.DefaultFundShares, OfParticipant)
    );

    private static IEnumerable<Draft> OfMember(Addressee to) =>
        from row in to.RowsOf(ClearingFundReports.Statements)
        let standing = (Money.Cad(row.Deposit.Required), Money.Cad(row.Held))
        select Statement(to, "CLEARING-FUND", Money.Cad(row.Fund), standing, row.Mix);

    private static IEnumerable<Draft> OfParticipant(Addressee to) =>
        from row in to.RowsOf(CnsFundReports.DefaultFundShares)
        let book = to.Books.Securities.After(StepNames.SizeCollateral, to.Date)
        let mix = ContributionMix.Of(book, row.Standing.Key, to.Date)
        select Statement(to, "CNS-DEFAULT-FUND", row.Share.Fund, (row.Share.Share, row.Standing.Pledged), mix);

    private static Draft Statement(
        Addressee to,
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
