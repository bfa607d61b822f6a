using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Gcm;

/// <summary>Sets each omnibus account against its member's declaration.</summary>
internal static class Reconciliation
{
    /// <summary>
    /// Each series that the member's omnibus accounts hold or that it declared. One left out is declared 0/0.
    /// </summary>
    public static IEnumerable<Comparison> Compare(DerivativesBook book, PartyId member, IEnumerable<Declared> rows)
    {
        var declared = rows.AggregateBy(
                row => new AccountSeries(row.Account, row.Series),
                default(Contracts),
                (sum, row) => sum + row.Contracts
            )
            .ToDictionary();
        var booked = book
            .Listing.AccountsOf(member)
            .Where(account => account.Type == AccountType.Omnibus)
            .SelectMany(account => book.Positions.Of(account.Id))
            .ToDictionary(row => row.Key, row => row.Value.Contracts);
        return booked
            .Keys.Union(declared.Keys)
            .Order()
            .Select(key => new Comparison(key, booked.GetValueOrDefault(key), declared.GetValueOrDefault(key)))
            .Where(comparison => !comparison.Book.IsEmpty || !comparison.Declared.IsEmpty);
    }

    public static DerivativesBook Run(DerivativesBook book, Stamp stamp)
    {
        var positions = new OpenInterestEditor(book);
        List<GcmPosition> reconciled = [];
        foreach (var member in book.Listing.Members.Values())
        {
            var (source, rows) = DeclarationOf(book, member.Id, stamp.Date);
            reconciled.AddRange(
                rows.Select(row => new GcmPosition(new(row.Account, row.Series), row.Client, row.Contracts, source))
            );
            foreach (var comparison in Compare(book, member.Id, rows))
            {
                // With no file nothing is adjusted, even where the book's long and short are equal.
                if (source != DeclarationSource.None && comparison.NetsAgree)
                {
                    positions.Add(comparison.Key, comparison.Declared - comparison.Book);
                }
                else
                {
                    reconciled.Add(
                        new(comparison.Key, GcmPosition.Balance, comparison.Book - comparison.Declared, source)
                    );
                }
            }
        }

        // Only today's files can serve tomorrow, which is what limits a file to one day of reuse.
        var standing = book.Gcm.Standing.Edit();
        foreach (var (key, _) in book.Gcm.Standing.Rows().Where(row => row.Key.Date < stamp.Date))
        {
            standing.Remove(key);
        }

        var held = reconciled.Where(position => !position.Contracts.IsEmpty);
        var gcm = book.Gcm with { Standing = standing.ToTable(), Reconciled = book.Gcm.Reconciled.Append(stamp, held) };
        return book with { Positions = positions.ToPositions(), Gcm = gcm };
    }

    /// <summary>Today's file; else the previous business day's, less its expired series; else nothing.</summary>
    private static (DeclarationSource Source, Declared[] Rows) DeclarationOf(
        DerivativesBook book,
        PartyId member,
        DateOnly today
    )
    {
        if (book.Gcm.Standing.Floor(new(member, today)) is not var (key, file) || key.Member != member)
        {
            return (DeclarationSource.None, []);
        }

        return key.Date == today
            ? (DeclarationSource.Today, file.Value)
            : (
                DeclarationSource.Previous,
                Array.FindAll(file.Value, row => book.Listing.Series[row.Series].Expiry >= today)
            );
    }
}
