using CsCheck;

namespace CdsFunctions.Tests.Rigs;

internal static class Seeded
{
    /// <summary>How many seeds a long search tries: the usual few, or as many as <c>CDS_SEEDS</c> says.</summary>
    public static int Times(int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable("CDS_SEEDS"), out var asked) ? asked : usual;

    /// <summary>Checks a property on the same draws every time, and names the seed of one that fails.</summary>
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
