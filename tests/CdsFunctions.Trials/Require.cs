namespace CdsFunctions.Trials;

/// <summary>Checks a trial's results, so that a fast but wrong run does not count.</summary>
internal static class Require
{
    public static void That(bool condition, string failure)
    {
        if (!condition)
        {
            throw new InvalidOperationException(failure);
        }
    }
}
