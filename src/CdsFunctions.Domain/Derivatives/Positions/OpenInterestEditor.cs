using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>Changes positions one after another, keeping net accounts net and recording each change.</summary>
internal sealed class OpenInterestEditor(DerivativesBook book, PostingContext context)
{
    private readonly TableEditor<AccountSeries, Holding> open = book.Positions.Open.Edit();
    private readonly TableEditor<AccountSeries, Lot[]> lots = book.Positions.Lots.Edit();
    private readonly List<PositionActivity> activity = [];

    public Contracts this[AccountSeries key] => open.Find(key).Contracts;

    /// <summary>Adds contracts, or takes them away, at a price. With no price it moves no value.</summary>
    /// <param name="aged">The lots that new longs come from, if they are not opened now.</param>
    /// <param name="traded">
    /// For a correction, the date of its trade. It opens lots on that date, and a reversal uses those first.
    /// </param>
    /// <returns>The lots that it used up, which are otherwise the oldest.</returns>
    public Lot[] Add(
        AccountSeries key,
        Contracts change,
        ActivityKind kind,
        Price? price = null,
        string? reference = null,
        Lot[]? aged = null,
        DateOnly? traded = null
    )
    {
        var before = open.Find(key);
        var gross = before.Contracts + change;
        var after = new Holding(
            book.Listing.AccountOf(key.Account).IsGross ? gross : gross.Netted(),
            before.Basis + (change.Net * (price?.Value ?? 0))
        );
        open.SetUnless(after.IsEmpty, key, after);
        var made = after.Contracts - before.Contracts;
        activity.Add(new(key, kind, change.Net, price, made, reference));
        return made.Longs != 0 && book.Listing.Series[key.Series].IsDeliverableFuture
            ? Age(key, after.Contracts.Longs, made.Longs, aged, traded, kind == ActivityKind.Reversal)
            : [];
    }

    /// <summary>
    /// Moves contracts to another account: a future at the previous settlement price, and an option for no premium.
    /// </summary>
    public void Move(AccountSeries source, AccountId to, Contracts contracts, ActivityKind leaves, ActivityKind arrives)
    {
        Price? price = book.Listing.Series[source.Series].IsOption
            ? null
            : book.Prices.Previous(source.Series, context.Date);
        Pass(source, to, contracts, price, leaves, arrives);
    }

    /// <summary>Hands a defaulter's position over at a price. The house takes on what that leaves unsettled.</summary>
    public void CloseOut(AccountSeries key, AccountId taker, Price price)
    {
        var house = key with { Account = Listing.HouseAccount.Id };
        Pass(key, taker, this[key], price, ActivityKind.CloseOut, ActivityKind.CloseOut);
        var absorbed = open.Find(house) with { Basis = open.Find(house).Basis + open.Find(key).Basis };
        open.SetUnless(absorbed.IsEmpty, house, absorbed);
        open.Remove(key);
    }

    /// <summary>A closing trade reduces the other side, as far as that goes.</summary>
    public long Closable(AccountSeries key, Side side, long quantity) =>
        Math.Min(quantity, this[key].On(side.Opposite()));

    public Refusal? Lacks(AccountSeries key, Contracts wanted) =>
        this[key] is var held && (wanted.Longs > held.Longs || wanted.Shorts > held.Shorts)
            ? Refused.MoreThanHeld.At(
                "quantity",
                $"{key.Account} holds {held.Longs} long and {held.Shorts} short of {key.Series}."
            )
            : null;

    public DerivativesBook ToBook()
    {
        if (activity is [])
        {
            return book;
        }

        OpenInterest positions = new(open.ToTable(), lots.ToTable(), book.Positions.Activity.Append(context, activity));
        return (book with { Positions = positions }).AfterPositionsChanged();
    }

    private Lot[] Age(AccountSeries key, long longs, long change, Lot[]? aged, DateOnly? traded, bool reverses)
    {
        var now = new Lot(traded ?? context.Date, book.Positions.Activity.Count + activity.Count, change);
        var all = (lots.Find(key) ?? []).Concat(change < 0 ? [] : aged ?? [now]).ToList();
        var (used, kept) = Lots.Split(
            [
                .. all.OrderBy(lot =>
                    reverses && lot.Opened == traded ? (DateOnly.MinValue, -lot.Order) : (lot.Opened, lot.Order)
                ),
            ],
            all.Sum(lot => lot.Quantity) - longs
        );
        lots.SetUnless(kept is [], key, [.. kept.OrderBy(lot => (lot.Opened, lot.Order))]);
        return used;
    }

    /// <summary>The contracts keep their age.</summary>
    private void Pass(
        AccountSeries source,
        AccountId to,
        Contracts contracts,
        Price? price,
        ActivityKind leaves,
        ActivityKind arrives
    )
    {
        var aged = Add(source, -contracts, leaves, price, to.ToString());
        Add(
            source with
            {
                Account = to,
            },
            contracts,
            arrives,
            price,
            source.Account.ToString(),
            aged is [] ? null : aged
        );
    }
}
