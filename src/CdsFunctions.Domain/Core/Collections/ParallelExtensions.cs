using System.Collections.Concurrent;

namespace CdsFunctions.Domain.Core.Collections;

internal static class ParallelExtensions
{
    /// <summary>Works on a few large items on every core, each taking the next as it comes free. Results are in order.</summary>
    public static TResult[] SelectInParallel<T, TResult>(this IList<T> items, Func<T, TResult> work) =>
        items is [var only]
            ? [work(only)]
            : [.. Partitioner.Create(items, loadBalance: true).AsParallel().AsOrdered().Select(work)];
}
