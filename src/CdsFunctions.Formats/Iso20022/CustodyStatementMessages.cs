using System.Xml.Linq;
using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Securities;
using CdsFunctions.Formats.Securities.Ledgers;
using static CdsFunctions.Formats.Iso20022.IsoElements;

namespace CdsFunctions.Formats.Iso20022;

/// <summary>
/// Builds custody statements (semt.002), which list holdings. Every ledger gets a statement, even if it is empty. The
/// ledger's accounts appear as sub-accounts.
/// </summary>
internal static class CustodyStatementMessages
{
    public static readonly MessageType Type = new(
        "semt.002.001.12",
        "Holdings",
        new IsoMessageSource(LedgersReports.HoldingsAtClose, Drafts)
    );

    private static IEnumerable<DeferredMessage> Drafts(IsoMessageContext to)
    {
        var held = to.RowsOf(LedgersReports.HoldingsAtClose).ToLookup(row => row.Key.Ledger);
        return to
            .Books.AtClose(to.Date)
            .Register.LedgersOf(to.Party)
            .SelectMany(ledger =>
                Paged(
                    to,
                    $"{ledger}",
                    [.. held[ledger]],
                    (id, page, rows) => Body(to, ledger, id, page, rows),
                    mayBeEmpty: true
                )
            );
    }

    private static XElement Body(
        IsoMessageContext to,
        LedgerId ledger,
        string id,
        XElement page,
        (HoldingKey Key, long Quantity)[] rows
    ) =>
        Tag(
            "SctiesBalCtdyRpt",
            page,
            Tag(
                "StmtGnlDtls",
                Tag("StmtId", id),
                Date("StmtDtTm/Dt", to.Date),
                Tag("Frqcy/Cd", "DAIL"),
                Tag("UpdTp/Cd", "COMP"),
                Tag("StmtBsis/Cd", "SETT"),
                Tag("ActvtyInd", rows is not []),
                Tag("SubAcctInd", rows is not [])
            ),
            Party("AcctOwnr/Id", to.Party),
            Tag("SfkpgAcct/Id", ledger),
            from row in rows
            group Balance(to.Books.Securities.Register.Securities[row.Key.Isin], row.Quantity) by row.Key
                .Place
                .Account into account
            select Tag("SubAcctDtls", Tag("SfkpgAcct/Id", account.Key), Tag("ActvtyInd", true), account)
        );

    /// <summary>
    /// Writes one holding. The balance may be short, because a corporate event's claim can make it negative.
    /// </summary>
    private static XElement Balance(Security security, long quantity) =>
        Tag(
            "BalForSubAcct",
            Tag("FinInstrmId/ISIN", security.Isin),
            Tag(
                "AggtBal",
                Tag("ShrtLngInd", quantity < 0 ? "SHOR" : "LONG"),
                Quantity("Qty/Qty/Qty", security, quantity)
            )
        );
}
