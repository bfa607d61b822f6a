using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace CdsFunctions.Domain.Derivatives.Exercise;

/// <summary>
/// Assigns exercises to shorts. The short contracts are laid round a wheel, and evenly spaced pointers are spun to a
/// start that the seed, date and series fix. So each contract has the same chance, and the draw can be repeated.
/// </summary>
internal static class AssignmentDraw
{
    /// <returns>How many each holder is assigned, in the order given.</returns>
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
