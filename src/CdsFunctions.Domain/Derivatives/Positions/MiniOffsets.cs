using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Positions;

/// <param name="Side">The side that the standard contracts are on. The minis are on the other.</param>
/// <param name="Quantity">Of standard contracts.</param>
public sealed record MiniOffset(AccountSeries Standard, SeriesId Mini, Side Side, long Quantity);

/// <summary>
/// Offsets a standard contract against minis. The house takes both over, so that longs still equal shorts in each
/// series.
/// </summary>
public static class MiniOffsets
{
    public static RuleResult<DerivativesBook> Apply(DerivativesBook book, Instruction<MiniOffset> file)
    {
        var context = book.ContextOf(file.Envelope);
        var positions = new OpenInterestEditor(book, context);
        var validation = file.Validate(offset =>
            book.Listing.NotOwn(file.Sender, offset.Standard.Account)
            ?? book.SharedData.PastCutOff(file.At, DerivativesSettings.OffsetCutOff, "series")
            ?? book.Listing.UnknownOrExpired(offset.Standard.Series, context.Date)
            ?? book.Listing.Unknown(offset.Mini, "mini_series")
            ?? (
                book.Listing.UnknownOrExpired(offset.Mini, context.Date) is { } expired
                    ? expired with
                    {
                        Column = "mini_series",
                    }
                    : null
            )
            ?? Offset(book.Listing, positions, offset)
        );
        return validation.ToResult(positions.ToBook());
    }

    private static Refusal? Offset(Listing listing, OpenInterestEditor positions, MiniOffset offset)
    {
        if (Ratio(listing, listing.Series[offset.Standard.Series], listing.Series[offset.Mini]) is not { } ratio)
        {
            return Refused.NotOffsettable.At(
                "mini_series",
                $"{offset.Mini} is not a mini of {offset.Standard.Series}."
            );
        }

        var mini = offset.Standard with { Series = offset.Mini };
        var standards = Contracts.Of(offset.Side, offset.Quantity);
        var minis = Contracts.Of(offset.Side.Opposite(), offset.Quantity * ratio);
        var refusal = positions.Lacks(offset.Standard, standards) ?? positions.Lacks(mini, minis);
        if (refusal is null)
        {
            positions.Move(
                offset.Standard,
                Listing.HouseAccount.Id,
                standards,
                ActivityKind.Offset,
                ActivityKind.Offset
            );
            positions.Move(mini, Listing.HouseAccount.Id, minis, ActivityKind.Offset, ActivityKind.Offset);
        }

        return refusal;
    }

    private static long? Ratio(Listing listing, Series standard, Series mini)
    {
        var (large, small) = (listing.Products[standard.Product], listing.Products[mini.Product]);
        return
            small.Standard == large.Id
            && small.Id != large.Id
            && small.Currency == large.Currency
            && large.Multiplier % small.Multiplier == 0
            && Terms(standard).Equals(Terms(mini))
            ? (long)(large.Multiplier / small.Multiplier)
            : null;

        // Options must also end together and alike, or the house would be left with one of them.
        static object Terms(Series series) =>
            (
                series.IsOption ? series.Expiry : series.Expiry.FirstOfMonth(),
                series.Kind,
                series.Strike,
                series.Security,
                series.Style,
                series.PaysCash
            );
    }
}
