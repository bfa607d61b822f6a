using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Declarations;

/// <summary>Sets each omnibus account against its member's declaration.</summary>
public static class Reconciliation
{
    /// <summary>
    /// Each series that the member's omnibus accounts hold or that it declared. One left out is declared 0/0.
    /// </summary>
    public static IEnumerable<Comparison> Compare(DerivativesBook book, PartyId member, Declaration? file)
    {
        var declared = (file?.Totals() ?? []).ToDictionary();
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

    public static DerivativesBook Run(DerivativesBook book, PostingContext context)
    {
        var positions = new OpenInterestEditor(book, context);
        List<Reconciled> reconciled = [];
        foreach (var member in book.Listing.Members.Values())
        {
            var (source, file) = FileForTonight(book, member.Id, context.Date);
            var comparisons = Compare(book, member.Id, file?.Value).ToList();
            reconciled.Add(new(member.Id, source, file, Balances(comparisons, source)));
            foreach (
                var (key, booked, declared) in comparisons.Where(row =>
                    IsAdjusted(row, source) && row.Book != row.Declared
                )
            )
            {
                positions.Add(key, declared - booked, ActivityKind.Declaration);
            }
        }

        // Only today's files can serve tomorrow, which is what limits a file to one day of reuse.
        var (standing, inForce) = (book.Gcm.Standing.Edit(), new Table<PartyId, Page<Declaration>>().Edit());
        foreach (var (key, _) in book.Gcm.Standing.Rows().Where(row => row.Key.Date < context.Date))
        {
            standing.Remove(key);
        }

        reconciled.ForEach(member => inForce.SetUnless(member.File is null, member.Member, member.File!));
        return positions.ToBook() with
        {
            Gcm = book.Gcm with
            {
                Standing = standing.ToTable(),
                InForce = inForce.ToTable(),
                Reconciled = book.Gcm.Reconciled.Append(context, reconciled),
            },
        };
    }

    /// <summary>As the calculation would reconcile the member if it ran now.</summary>
    public static Reconciled Tonight(DerivativesBook book, PartyId member, DateOnly today)
    {
        var (source, file) = FileForTonight(book, member, today);
        return new(member, source, file, Balances(Compare(book, member, file?.Value), source));
    }

    /// <summary>
    /// Against today's file, or else the one that the last calculation used. That one serves until the expiry in any
    /// case, since tomorrow's cannot name what expires tonight.
    /// </summary>
    public static Reconciled Now(DerivativesBook book, PartyId member, Moment at)
    {
        var (source, file) =
            book.ExpiryDate(at) == book.BusinessDate(at)
            && book.Gcm.Standing.Find(new(member, book.BusinessDate(at))) is { } todays
                ? (DeclarationSource.Today, todays)
            : book.Gcm.InForce.Find(member) is { } last
                ? (DeclarationSource.Previous, LessExpired(book, last, book.ExpiryDate(at)))
            : (DeclarationSource.None, null);
        return new(member, source, file, Balances(Compare(book, member, file?.Value), source));
    }

    /// <summary>With no file nothing is adjusted, even where the book's long and short are equal.</summary>
    private static bool IsAdjusted(Comparison comparison, DeclarationSource source) =>
        source != DeclarationSource.None && comparison.NetsAgree;

    private static Undeclared[] Balances(IEnumerable<Comparison> comparisons, DeclarationSource source) =>
        [
            .. comparisons
                .Where(row => !IsAdjusted(row, source))
                .Select(row => new Undeclared(row.Key, row.Book - row.Declared)),
        ];

    /// <summary>Today's file; else the previous business day's, less its expired series; else nothing.</summary>
    public static (DeclarationSource Source, Page<Declaration>? File) FileForTonight(
        DerivativesBook book,
        PartyId member,
        DateOnly today
    ) =>
        book.Gcm.Standing.Floor(new(member, today)) is not var (key, file) || key.Member != member
            ? (DeclarationSource.None, null)
        : key.Date == today ? (DeclarationSource.Today, file)
        : (DeclarationSource.Previous, LessExpired(book, file, today));

    private static Page<Declaration> LessExpired(DerivativesBook book, Page<Declaration> file, DateOnly today)
    {
        var expired = file.Value.Series.Where(series => book.Listing.Series[series].Expiry < today).ToHashSet();
        return expired.Count == 0
            ? file
            : new(
                Declaration.Of(file.Value.Member, file.Value.Rows(today).Where(row => !expired.Contains(row.Series)))
            );
    }
}
