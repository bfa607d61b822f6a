using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Derivatives.DerivativesReporting;

namespace CdsFunctions.Formats.Derivatives.Positions;

/// <summary>Reports on open positions: the long and short contracts that each account holds in each series.</summary>
public static class DerivativesPositionsReports
{
    /// <summary>
    /// The columns of an open position in the position inquiry. Report MP51 starts with the same columns.
    /// </summary>
    public static readonly Layout<(AccountSeries Key, Holding Value)> Positions = new()
    {
        { KeyColumns, row => row.Key },
        { ContractColumns(), row => row.Value.Contracts },
    };

    internal static readonly Report OptionPositions = Open(
        "MP01",
        "Options open positions, with sub-accounts included in their accounts",
        Options,
        book =>
            OpenContracts(book)
                .AggregateBy(
                    row => row.Key with { Account = book.Listing.AccountOf(row.Key.Account).Main },
                    default(Contracts),
                    (sum, row) => sum + row.Value
                )
    );

    internal static readonly Report SubAccountOptions = Open(
        "MP02",
        "Sub-account options open positions",
        Options,
        book => OpenContracts(book).Where(row => book.Listing.AccountOf(row.Key.Account).Parent is not null)
    );

    internal static readonly Report FuturesPositions = Open(
        "MP51",
        "Open positions in futures and options on futures",
        Futures,
        OpenContracts
    );

    internal static readonly Report FifoLots = OfPositions<(AccountSeries Key, Lot Lot)>(
        "MP56",
        "FIFO positions, oldest first",
        Futures,
        (book, date) =>
            book.AtClose(date).Positions.Lots.Rows().SelectMany(row => row.Value, (row, lot) => (row.Key, lot)),
        row => row.Key,
        new() { { "trade_date", row => row.Item.Lot.Opened }, { "long", row => row.Item.Lot.Quantity } }
    );

    internal static IEnumerable<KeyValuePair<AccountSeries, Contracts>> OpenContracts(DerivativesBook book) =>
        book
            .Positions.Open.Rows()
            .Where(row => !row.Value.Contracts.IsEmpty)
            .Select(row => KeyValuePair.Create(row.Key, row.Value.Contracts));

    private static Report Open(
        string code,
        string title,
        Func<Series, bool> wanted,
        Func<DerivativesBook, IEnumerable<KeyValuePair<AccountSeries, Contracts>>> rows
    ) =>
        OfPositions<KeyValuePair<AccountSeries, Contracts>>(
            code,
            title,
            wanted,
            (book, date) => rows(book.AtClose(date)),
            row => row.Key,
            new()
            {
                { ContractColumns(), row => row.Item.Value },
                { "account_type", row => Cell.Word(row.Account.Type) },
                { "parent", row => row.Account.Parent },
                { SeriesColumns, row => row.Series },
            }
        ) with
        {
            Subtotals = [new("member account", "long short")],
        };
}
