namespace CdsFunctions.Tests.Rigs;

internal static class Problems
{
    /// <summary>Fails with every problem in full. <c>Assert.Empty</c> would show only the start of the first few.</summary>
    public static void AssertNone(IEnumerable<string> problems)
    {
        var found = problems.ToList();
        Assert.True(found is [], string.Join('\n', found));
    }
}
