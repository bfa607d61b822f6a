using System.Xml.Linq;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Securities.Positions;
using CdsFunctions.Formats.Securities.Settlement;
using static CdsFunctions.Formats.Iso20022.IsoElements;

namespace CdsFunctions.Formats.Iso20022;

/// <summary>Builds net position reports (secl.004), which list a participant's CNS positions at the close.</summary>
internal static class NetPositionMessages
{
    public static readonly MessageType Type = new(
        "secl.004.001.04",
        "Net positions",
        new IsoMessageSource(SecuritiesPositionsReports.AtClose, Drafts)
    );

    private static IEnumerable<DeferredMessage> Drafts(IsoMessageContext to) =>
        Paged(to, "CNS", to.RowsOf(SecuritiesPositionsReports.AtClose), (id, page, rows) =>
            Tag(
                "NetPos",
                Tag(
                    "RptParams",
                    Tag("NetPosId", id),
                    Date("RptDtAndTm/Dt", to.Date),
                    Tag("UpdTp", "COMP"),
                    Tag("Frqcy", "DAIL"),
                    Tag("ActvtyInd", true)
                ),
                page,
                Party("ClrMmb", to.Party),
                rows.Select(row => Line(to.Books.Securities, row.Key, row.Value))
            )
        );

    /// <summary>
    /// Writes one position. The settlement date of an outstanding position is the day on which it last became a
    /// position to deliver or a position to receive.
    /// </summary>
    private static XElement Line(SecuritiesBook book, PositionKey key, Position position)
    {
        var security = book.Register.Securities[key.Isin];
        var due = Obligation.Of(book, key, position.Quantity, position.Price, position.Since);
        return Tag(
            "NetPosRpt",
            Tag("ClrAcct", Tag("Id", key.Ledger), Tag("Tp", "HOUS")),
            Tag("FinInstrmId/ISIN", key.Isin),
            Payment("NetPosAmt", due.Amount),
            Tag(
                "AvrgDealPric",
                PriceValue(security, position.Price, key.Currency),
                Tag("Tp", security.Type == SecurityType.Debt ? "PRCT" : "ACTU")
            ),
            Quantity("NetQty", security, position.Quantity),
            Direction(due),
            Tag("Dpstry/Ctry", "CA"),
            Date("SttlmDt/Dt", due.ValueDate)
        );
    }
}
