using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Positions;

/// <summary>The filters of the position inquiry. One that is null lets everything through.</summary>
public sealed record PositionInquiry
{
    /// <summary>The only clearing organisation that this house has.</summary>
    public const string Organisation = "CDS";

    public LedgerId? Ledger { get; init; }

    /// <summary>A whole or partial number.</summary>
    public Isin? IsinFrom { get; init; }

    /// <summary>A whole or partial number. The range includes every security that starts with it.</summary>
    public Isin? IsinTo { get; init; }

    public SecurityType? Type { get; init; }

    public SecuritySubtype? Subtype { get; init; }

    public ShortCode? InstrumentType { get; init; }

    public Currency? Currency { get; init; }

    public ShortCode? ClearingOrganisation { get; init; }

    public bool? ToReceive { get; init; }

    public bool? MaySettle { get; init; }

    public DateOnly? ValueDateFrom { get; init; }

    public DateOnly? ValueDateTo { get; init; }

    public bool FiltersByDate => (ValueDateFrom ?? ValueDateTo) is not null;

    private bool FiltersByType => Type is not null || Subtype is not null || InstrumentType is not null;

    private Isin? LastIsin => IsinTo is { } last ? Isin.Of(last.ToString().PadRight(Isin.Length, 'Z')) : null;

    public Refusal? Contradiction()
    {
        if ((IsinFrom ?? IsinTo) is not null && FiltersByType)
        {
            return Refused.BadValue.At(
                "isin_from",
                "A security range excludes the type filters.",
                "Leave out type, subtype and instrument_type, or the range."
            );
        }

        if (IsinFrom?.Packed > LastIsin?.Packed)
        {
            return Refused.BadValue.At("isin_to", "The security range ends before it starts.", "Swap its ends.");
        }

        return ValueDateFrom > ValueDateTo
            ? Refused.WrongDate.At("value_date_to", "The value-date range ends before it starts.", "Swap its ends.")
            : null;
    }

    /// <summary>
    /// The caller's matching positions after the given one, by security, currency, value date and ledger.
    /// </summary>
    public IEnumerable<(PositionKey Key, Position Value)> Run(
        SecuritiesBook book,
        PartyId caller,
        DateOnly today,
        PositionKey? after
    )
    {
        if (ClearingOrganisation is { } organisation && organisation != ShortCode.Of(Organisation))
        {
            return [];
        }

        var ledgers = book
            .Register.Ledgers.Values()
            .Where(ledger => caller.ActsFor(ledger.Participant) && (Ledger ?? ledger.Id) == ledger.Id)
            .Select(ledger => ledger.Id)
            .ToHashSet();
        var first = PositionKey.FirstIn(IsinFrom ?? default);
        var last = LastIsin?.Packed ?? long.MaxValue;
        return book
            .Positions.Open.From(after is { } seen && seen.CompareTo(first) > 0 ? seen : first)
            .TakeWhile(row => row.Key.Isin.Packed <= last)
            .Where(row => ledgers.Contains(row.Key.Ledger) && row.Key != after && Matches(row.Key, row.Value, today))
            .Where(row => !FiltersByType || Matches(book.Register.Securities[row.Key.Isin]));
    }

    private bool Matches(Security security) =>
        (Type is null || Type == security.Type)
        && (Subtype is null || Subtype == security.Subtype)
        && (InstrumentType is null || InstrumentType == security.InstrumentType);

    private bool Matches(PositionKey key, Position position, DateOnly today)
    {
        var outstandingOnly = MaySettle is not null || (ValueDateFrom == today && ValueDateTo == today);

        // An outstanding position is due now, so it counts as dated today.
        var date = key.ValueDateIfAny ?? today;
        return (key.IsOutstanding || !outstandingOnly)
            && (Currency is null || Currency == key.Currency)
            && (ToReceive is null || ToReceive == position.Quantity > 0)
            && (MaySettle is null || MaySettle != position.Held)
            && !(date < ValueDateFrom || date > ValueDateTo);
    }
}
