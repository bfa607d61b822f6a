using CdsFunctions.App.Applying;
using CdsFunctions.App.Optimising;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Log;

namespace CdsFunctions.App.Proof;

/// <param name="Rebuilt">The commits that were made by this version's rules, and so could be made again.</param>
/// <param name="Fault">The first thing that is wrong, if anything is.</param>
public sealed record Audit(string Subject, long Checked, long Rebuilt, string? Fault);

/// <summary>
/// Proves the books from the archive. Each commit is made again from the one before it and the log, and must come out
/// the same. Comparing the two reads every new page, and so checks every blob against its hash.
/// </summary>
public sealed class Auditor(Appliers appliers, HouseLog log, Archive archive, DeliveryReader reader, History history)
{
    public const string Log = "log";

    /// <summary>The books may go on meanwhile. Each is checked as far as it had got when its turn came.</summary>
    public async Task<List<Audit>> RunAsync(CancellationToken cancellation = default)
    {
        List<Audit> audits = [await EachAsync(Log, "Entry", (await log.TailAsync()).Sequence, CheckEntryAsync)];
        foreach (var store in appliers.All.Select(applier => applier.Store))
        {
            audits.Add(
                await EachAsync(
                    store.Name.Text(),
                    "Commit",
                    (await store.CommitAsync())?.Sequence ?? 0,
                    sequence => CheckCommitAsync(store, sequence)
                )
            );
        }

        return audits;

        async Task<Audit> EachAsync(string subject, string item, long last, Func<long, Task<bool>> check)
        {
            long rebuilt = 0;
            for (long sequence = 1; sequence <= last; sequence++)
            {
                cancellation.ThrowIfCancellationRequested();
                try
                {
                    rebuilt += await check(sequence) ? 1 : 0;
                }
                catch (Exception failure) when (failure is UnusableStoreException || !StorageAccount.IsOutage(failure))
                {
                    return new(
                        subject,
                        sequence - 1,
                        rebuilt,
                        $"{item} {sequence}: {failure.GetBaseException().Message}"
                    );
                }
            }

            return new(subject, last, rebuilt, null);
        }
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new UnusableStoreException(fault);
        }
    }

    /// <summary>Whatever the house failed on changed nothing, and the failure cannot be made to happen again.</summary>
    private static bool HasFailed(BookRoot stored, LogEntry entry) =>
        stored.News.Alerts.Any(alert => alert.Contains(entry.Delivery!.Id, StringComparison.Ordinal));

    private async Task<bool> CheckEntryAsync(long sequence)
    {
        var entry = await log.ReadAsync(sequence);
        log.CharterAt(entry);
        Require(
            entry.Sequence == sequence && (sequence == 1 || (await log.ReadAsync(sequence - 1)).At <= entry.At),
            "It is out of order."
        );
        Require(
            entry.Delivery is not { Refusal: null } delivery || await archive.HasAsync(delivery.Id),
            $"The blob archive/{entry.Delivery?.Id} is missing."
        );
        return false;
    }

    private async Task<bool> CheckCommitAsync(BookStore store, long sequence)
    {
        var (before, after) = (await store.AtAsync(sequence - 1), await store.AtAsync(sequence));
        Require(after.Commit is not null, "It is missing.");
        Require(
            after.Commit!.Previous == before.Commit?.Hash(),
            "It does not hold the hash of the commit before it, so one of the two has been changed."
        );
        after.Root.Book.ProveBalanceSince(before.Root.Book);
        if (after.Commit.Rules != Book.RulesVersion)
        {
            return false;
        }

        var entries = await history.EntriesAsync(store.Name, before.Place, after.Place);
        var rebuilt = await RebuildAsync(store.Name, before.Root, after, entries);
        foreach (var filing in rebuilt.News.Answers)
        {
            var answer = rebuilt.Answers[filing].Value;
            Require(
                answer.Digest == after.Root.Answers.Find(filing)?.Value.Digest,
                $"The blob archive/{answer.Id} is not the file that was answered."
            );
            Require(
                Difference.Between(answer, after.Root.Answers[filing].Value) is null,
                $"Entry {filing.Number} of the log gives another answer."
            );
        }

        var place = Difference.Between(rebuilt.Book, after.Root.Book);
        Require(
            place is null,
            $"Entries {string.Join(", ", entries.Select(entry => entry.Sequence))} of the log give another book. It first differs in {place}."
        );
        return true;
    }

    private async Task<BookRoot> RebuildAsync(BookName name, BookRoot before, Head after, List<LogEntry> entries)
    {
        if (entries is [{ Step: { } id } step])
        {
            var solver = new SolverRecord(after.Root.Steps[id].Solutions?.Value ?? []);
            return before with
            {
                Book = before.Book.Run(id.Name, new(id.Date, step.At, step.Sequence), solver).Book,
                News = News.None,
            };
        }

        var corrected = await history.TimeOfAsync(after.Place);
        return await reader.JudgeAllAsync(
            name,
            before,
            entries.FindAll(entry => !HasFailed(after.Root, entry)),
            entry => entry.Sequence > after.Place.Entry ? corrected : entry.At
        );
    }
}
