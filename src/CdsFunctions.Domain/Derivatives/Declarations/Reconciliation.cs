using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Declarations;

/// <summary>
/// Compares each omnibus account with its member's declaration of clients' positions (CDCC Operations Manual, section
/// 5). Where the booked and declared net positions agree, the book is set to the declared long and short. Where the
/// nets differ, the book is unchanged and the difference goes to the balance account. <see cref="Comparison"/> has an
/// example.
/// </summary>
public static class Reconciliation
{
    /// <summary>
    /// Returns a comparison for each series that the member's omnibus accounts hold or that the member declared. A
    /// series that the declaration leaves out counts as declared with no long and no short.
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

    /// <summary>
    /// Reconciles every member, as part of the evening calculation. Adjusts the book where the nets agree, records the
    /// balances, and puts the declarations that were used in force until the next calculation.
    /// </summary>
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

        // Discard declarations dated before today. Only today's can then be reused tomorrow, which limits each
        // declaration to one day of reuse.
        var (standing, inForce) = (book.Gcm.LastAccepted.Edit(), new Table<PartyId, Page<Declaration>>().Edit());
        foreach (var (key, _) in book.Gcm.LastAccepted.Rows().Where(row => row.Key.Date < context.Date))
        {
            standing.Remove(key);
        }

        reconciled.ForEach(member => inForce.SetOrRemove(member.File is null, member.Member, member.File!));
        return positions.ToBook() with
        {
            Gcm = book.Gcm with
            {
                LastAccepted = standing.ToTable(),
                InForce = inForce.ToTable(),
                Reconciled = book.Gcm.Reconciled.Append(context, reconciled),
            },
        };
    }

    /// <summary>
    /// Returns the reconciliation that the evening calculation would give for the member if it ran now. Changes
    /// nothing.
    /// </summary>
    public static Reconciled Tonight(DerivativesBook book, PartyId member, DateOnly today)
    {
        var (source, file) = FileForTonight(book, member, today);
        return new(member, source, file, Balances(Compare(book, member, file?.Value), source));
    }

    /// <summary>
    /// Reconciles a member between two evening calculations, without changing the book. Uses the member's declaration
    /// for the current business day, or else the declaration that the last calculation used.
    /// </summary>
    /// <remarks>
    /// From the calculation until that night's expiry, the last calculation's declaration is always used, because a
    /// declaration for tomorrow cannot name a series that expires tonight.
    /// </remarks>
    public static Reconciled Now(DerivativesBook book, PartyId member, Moment at)
    {
        var (source, file) =
            book.ExpiryDate(at) == book.BusinessDate(at)
            && book.Gcm.LastAccepted.Find(new(member, book.BusinessDate(at))) is { } todays
                ? (DeclarationSource.Today, todays)
            : book.Gcm.InForce.Find(member) is { } last
                ? (DeclarationSource.Previous, LessExpired(book, last, book.ExpiryDate(at)))
            : (DeclarationSource.None, null);
        return new(member, source, file, Balances(Compare(book, member, file?.Value), source));
    }

    /// <summary>
    /// Returns true if the book is to be set to the declared figures. With no declaration nothing is adjusted, even
    /// where the book's long and short are equal and so net to zero.
    /// </summary>
    private static bool IsAdjusted(Comparison comparison, DeclarationSource source) =>
        source != DeclarationSource.None && comparison.NetsAgree;

    private static Undeclared[] Balances(IEnumerable<Comparison> comparisons, DeclarationSource source) =>
        [
            .. comparisons
                .Where(row => !IsAdjusted(row, source))
                .Select(row => new Undeclared(row.Key, row.Book - row.Declared)),
        ];

    /// <summary>
    /// Returns the declaration that tonight's calculation will use: today's if there is one, or else the previous
    /// business day's without its expired series, or else none.
    /// </summary>
    public static (DeclarationSource Source, Page<Declaration>? File) FileForTonight(
        DerivativesBook book,
        PartyId member,
        DateOnly today
    ) =>
        book.Gcm.LastAccepted.Floor(new(member, today)) is not var (key, file) || key.Member != member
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
