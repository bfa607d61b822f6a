using CdsFunctions.Tests.Cli;
using Xunit.Abstractions;

[assembly: TestCollectionOrderer("CdsFunctions.Tests.Rigs.LongestFirst", "CdsFunctions.Tests")]

// Many tests wait for storage or for a timer, so more run at once than there are cores on a small machine.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace CdsFunctions.Tests.Rigs;

/// <summary>
/// Starts the slowest test collections first. Those few collections take most of the time, because each runs its tests
/// one after another.
/// </summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(collection =>
            collection.DisplayName.EndsWith("Azurite", StringComparison.Ordinal)
            || collection.DisplayName.EndsWith($".{nameof(CommandTests)}", StringComparison.Ordinal)
        );
}
