using System.Numerics;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>Splits that add up to the cent: by largest remainder, with ties going to the one given first.</summary>
public static class ProRata
{
    /// <summary>If every weight is zero, the shares are equal.</summary>
    public static decimal[] Split(decimal amount, IReadOnlyList<decimal> weights)
    {
        // Whole numbers of any size, so that equal remainders are exactly equal.
        var parts = weights.Select(weight => Scaled(weight, 1_000_000)).ToList();
        parts = parts.TrueForAll(part => part.IsZero) ? parts.ConvertAll(_ => BigInteger.One) : parts;
        if (parts is [])
        {
            return [];
        }

        var (cents, total) = (Scaled(amount, 100), parts.Aggregate(BigInteger.Zero, BigInteger.Add));
        var shares = parts.ConvertAll(part => BigInteger.DivRem(cents * part, total));
        var spare = (int)(cents - shares.Aggregate(BigInteger.Zero, (sum, share) => sum + share.Quotient));
        var rounded = shares
            .Index()
            .OrderByDescending(share => share.Item.Remainder)
            .Take(spare)
            .Select(share => share.Index)
            .ToHashSet();
        return
        [
            .. shares.Select((share, index) => ((decimal)share.Quotient + (rounded.Contains(index) ? 1 : 0)) / 100),
        ];
    }

    /// <summary>
    /// What would pass one's limit goes to the others. If all the limits are too little, each is reached.
    /// </summary>
    public static decimal[] Split(decimal amount, IReadOnlyList<decimal> weights, IReadOnlyList<decimal> limits)
    {
        var shares = new decimal[weights.Count];
        var open = Enumerable.Range(0, shares.Length).Where(index => limits[index] > 0).ToList();
        while (open is not [])
        {
            var tried = open.Zip(Split(amount, open.ConvertAll(index => weights[index]))).ToList();
            var full = tried.FindAll(share => share.Second > limits[share.First]);
            if (full is [])
            {
                tried.ForEach(share => shares[share.First] = share.Second);
                break;
            }

            foreach (var (index, _) in full)
            {
                amount -= shares[index] = limits[index];
                open.Remove(index);
            }
        }

        return shares;
    }

    private static BigInteger Scaled(decimal number, int scale) =>
        (new BigInteger(number) * scale) + new BigInteger(number % 1 * scale);
}
