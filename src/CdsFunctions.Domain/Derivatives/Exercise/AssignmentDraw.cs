using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace CdsFunctions.Domain.Derivatives.Exercise;

/// <summary>
/// Chooses which short positions are assigned, and so must fulfil the options that were exercised. The method is this
/// house's own rule.
/// </summary>
/// <remarks>
/// The draw treats all the short contracts as one circular list, and picks evenly spaced contracts from it. A hash of
/// the seed, the date and the series fixes the starting point. Every short contract therefore has the same chance, and
/// the draw can be repeated.
/// </remarks>
/// <example>
/// If 10 contracts are exercised against accounts that are short 75 and 25, the first account is assigned 7 or 8, and
/// the second is assigned the rest.
/// </example>
internal static class AssignmentDraw
{
    /// <summary>Draws the assignments for one series on one date.</summary>
    /// <param name="shorts">The number of short contracts that each account holds.</param>
    /// <param name="exercised">
    /// The number of contracts to assign, which must not exceed the total of the shorts.
    /// </param>
    /// <returns>The number of contracts assigned to each account, in the order of <paramref name="shorts"/>.</returns>
    public static long[] Assign(
        IReadOnlyList<long> shorts,
        long exercised,
        decimal seed,
        DateOnly date,
        SeriesId series
    )
    {
        var wheel = shorts.Sum();
        if (wheel == 0)
        {
            return new long[shorts.Count];
        }

        var hash = SHA256.HashData(
            Encoding.UTF8.GetBytes(FormattableString.Invariant($"{seed:0.#########} {date.Iso()} {series}"))
        );
        var position = (Int128)(BinaryPrimitives.ReadUInt64BigEndian(hash) % (ulong)wheel);
        return [.. shorts.Select(Pass)];

        long Pass(long contracts)
        {
            var before = position / wheel;
            position += (Int128)contracts * exercised;
            return (long)((position / wheel) - before);
        }
    }
}
