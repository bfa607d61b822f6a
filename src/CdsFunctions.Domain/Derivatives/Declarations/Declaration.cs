using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Declarations;

/// <summary>One row of a declaration: a client's contracts in an omnibus account.</summary>
public sealed record Declared(DateOnly Date, AccountId Account, string Client, SeriesId Series, Contracts Contracts);

/// <param name="End">Where its rows end. They start where those of the client before it end.</param>
[MemoryPackable]
public readonly partial record struct DeclaredClient(int Account, string Name, int End);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct DeclaredContracts(int Series, Contracts Contracts);

/// <summary>An accepted file, client by client. It may have a million rows, so each name is kept once.</summary>
[MemoryPackable]
public sealed partial record Declaration(
    PartyId Member,
    string[] Accounts,
    SeriesId[] Series,
    DeclaredClient[] Clients,
    DeclaredContracts[] Positions
)
{
    internal static Declaration Of(PartyId member, IEnumerable<Declared> rows)
    {
        OrderedDictionary<string, bool> accounts = [];
        OrderedDictionary<SeriesId, bool> series = [];
        List<DeclaredClient> clients = [];
        List<DeclaredContracts> positions = [];
        foreach (var client in rows.GroupBy(row => (Account: row.Account.Name, row.Client)))
        {
            positions.AddRange(client.Select(row => new DeclaredContracts(PlaceOf(series, row.Series), row.Contracts)));
            clients.Add(new(PlaceOf(accounts, client.Key.Account), client.Key.Client, positions.Count));
        }

        return new(member, [.. accounts.Keys], [.. series.Keys], [.. clients], [.. positions]);

        static int PlaceOf<T>(OrderedDictionary<T, bool> names, T name)
            where T : notnull
        {
            names.TryAdd(name, true, out var place);
            return place;
        }
    }

    internal IEnumerable<Declared> Rows(DateOnly date) =>
        ByClient()
            .SelectMany(
                client => client.Rows,
                (client, row) => new Declared(date, client.Account, client.Name, Series[row.Series], row.Contracts)
            );

    /// <summary>Summed over clients.</summary>
    internal IEnumerable<KeyValuePair<AccountSeries, Contracts>> Totals() =>
        Clients
            .SelectMany((client, index) => RowsOf(index).Select(row => (client.Account, Row: row)))
            .AggregateBy(
                row => (row.Account, row.Row.Series),
                default(Contracts),
                (sum, row) => sum + row.Row.Contracts
            )
            .Select(total =>
                KeyValuePair.Create(
                    new AccountSeries(new(Member, Accounts[total.Key.Account]), Series[total.Key.Series]),
                    total.Value
                )
            );

    internal IEnumerable<Portfolio> Portfolios() =>
        ByClient()
            .Select(client => new Portfolio(
                new(client.Account, client.Name),
                Pool.Gcm,
                client.Rows.Select(row => new Exposure(Series[row.Series], row.Contracts.Net))
            ));

    private IEnumerable<(AccountId Account, string Name, ArraySegment<DeclaredContracts> Rows)> ByClient() =>
        Clients.Select(
            (client, index) => (new AccountId(Member, Accounts[client.Account]), client.Name, RowsOf(index))
        );

    private ArraySegment<DeclaredContracts> RowsOf(int client) =>
        new ArraySegment<DeclaredContracts>(Positions)[
            (client == 0 ? 0 : Clients[client - 1].End)..Clients[client].End
        ];
}
