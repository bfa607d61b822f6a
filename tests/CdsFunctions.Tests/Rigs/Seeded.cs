using CsCheck;

namespace CdsFunctions.Tests.Rigs;

/// <summary>Helpers for randomised tests that can be repeated from their seeds.</summary>
internal static class Seeded
{
    /// <summary>
    /// Returns the number of seeds that a long search tries: the value of <c>CDS_SEEDS</c> if it is set, and otherwise
    /// <paramref name="usual"/>.
    /// </summary>
    public static int Times(int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable("CDS_SEEDS"), out var asked) ? asked : usual;

    /// <summary>
    /// Checks a property on the same generated values in every run, and reports the seed of a value that fails.
    /// </summary>
    public static void Holds<T>(Gen<T> generator, int draws, Action<T> property)
    {
        for (var seed = 1u; seed <= draws; seed++)
        {
            try
            {
                property(generator.Generate(new PCG(1, seed), null, out _));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"The property fails for seed {seed}.", failure);
            }
        }
    }
}
