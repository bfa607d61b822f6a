using System.Collections.Concurrent;

namespace CdsFunctions.Domain.Core.Collections;

/// <summary>Extension methods that spread work over the processor's cores.</summary>
internal static class ParallelExtensions
{
    /// <summary>
    /// Applies a function to each item in parallel, and returns the results in the order of the items. Each core takes
    /// the next item when it becomes free, which suits a small number of large items.
    /// </summary>
    public static TResult[] SelectInParallel<T, TResult>(this IList<T> items, Func<T, TResult> work) =>
        items is [var only]
            ? [work(only)]
            : [.. Partitioner.Create(items, loadBalance: true).AsParallel().AsOrdered().Select(work)];
}
