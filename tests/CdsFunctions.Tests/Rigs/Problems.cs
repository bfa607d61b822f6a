namespace CdsFunctions.Tests.Rigs;

/// <summary>An assertion for tests that collect a list of problems.</summary>
internal static class Problems
{
    /// <summary>
    /// Fails if there are any problems, and lists every problem in full. <c>Assert.Empty</c> would show only the start
    /// of the first few.
    /// </summary>
    public static void AssertNone(IEnumerable<string> problems)
    {
        var found = problems.ToList();
        Assert.True(found is [], string.Join('\n', found));
    }
}
