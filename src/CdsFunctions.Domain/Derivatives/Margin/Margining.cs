using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>One view of margin: a book, a value for each series, and a declaration for each member.</summary>
public sealed class Margining
{
    private readonly DerivativesBook book;
    private readonly DateOnly today;
    private readonly Func<SeriesId, RiskArray> arrayOf;
    private readonly Func<PartyId, Reconciled> gcmOf;
    private readonly Dictionary<ProductId, Product> products;
    private readonly ProductCredit[] credits;

    private Margining(
        DerivativesBook book,
        DateOnly today,
        Func<SeriesId, RiskArray> arrayOf,
        Func<PartyId, Reconciled> gcmOf
    )
    {
        this.book = book;
        this.today = today;
        this.arrayOf = arrayOf;
        this.gcmOf = gcmOf;
        products = book.Listing.Products.Rows().ToDictionary();
        credits = [.. book.Listing.Credits.Values()];
    }

    private bool IsIntraday { get; init; }

    /// <summary>From what a calculation recorded, with no model run again.</summary>
    /// <param name="book">As that calculation left it.</param>
    public static Margining AsCalculated(DerivativesBook book, DateOnly date)
    {
        var arrays = book.Margins.Arrays.ItemsOn(date).ToDictionary(array => array.Series);
        var reconciled = book.Gcm.Reconciled.ItemsOn(date).ToDictionary(member => member.Member);
        return new(
            book,
            date,
            series => arrays[series],
            member => reconciled.GetValueOrDefault(member) ?? new(member, DeclarationSource.None, null, [])
        );
    }

    /// <summary>What the calculation would give if it ran now.</summary>
    public static Margining Projected(DerivativesBook book, DateOnly today) =>
        new(book, today, new Valuer(book, today, isEndOfDay: true).Of, member =>
            Reconciliation.Tonight(book, member, today)
        );

    /// <summary>
    /// For calls and withdrawals. A declaration stays in force until the next is accepted or calculated.
    /// </summary>
    public static Margining Intraday(DerivativesBook book, Moment at) =>
        new(book, book.BusinessDate(at), new Valuer(book, book.BusinessDate(at), isEndOfDay: false).Of, member =>
            Reconciliation.Now(book, member, at)
        )
        {
            IsIntraday = true,
        };

    public IEnumerable<MarginRequirement> Requirements() =>
        book.Listing.Members.Values().SelectMany(member => Requirements(member.Id));

    public IEnumerable<MarginRequirement> Requirements(PartyId member) =>
        Of(member).SelectMany(account => account.Requirements()).Concat(book.OtherMarginOf(member, today, IsIntraday));

    /// <summary>Each of the member's risk accounts that holds anything.</summary>
    public IEnumerable<AccountMargin> Of(PartyId member, Func<RiskAccount, bool>? wanted = null) =>
        Of(RiskAccounts.Of(book, gcmOf(member)).Where(portfolio => wanted?.Invoke(portfolio.RiskAccount) ?? true));

    internal IEnumerable<AccountMargin> Of(IEnumerable<Portfolio> portfolios) =>
        portfolios.Select(Of).Where(account => account.Products.Count > 0);

    private AccountMargin Of(Portfolio portfolio)
    {
        var margins = portfolio
            .Exposures.Where(exposure => exposure.Net != 0)
            .Select(exposure => new ValuedPosition(arrayOf(exposure.Series), exposure.Net))
            .GroupBy(position => position.Array.Product)
            .Select(positions => new ProductMargin(products[positions.Key], [.. positions]))
            .OrderBy(margin => margin.Product.Id)
            .ToArray();
        AccountMargin.GiveCredits(margins, credits);
        return new(portfolio.RiskAccount, portfolio.Pool, margins);
    }
}
