using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Operations;

/// <summary>A step kept failing, and its book waits at it.</summary>
/// <param name="Entry">The step's place in the log.</param>
public sealed record BookStop(StepId Step, long Entry, string Reason);

/// <summary>The last commit that has been published, with each party's last message number as of that commit.</summary>
public sealed record Cursor(long Commit, Dictionary<string, long> Sequences);

/// <summary>The few things that are overwritten in place: the clock, stops, and how far publishing has got.</summary>
public sealed class OperatingState(StorageAccount account)
{
    internal const string ClockKey = "clock";

    private readonly JsonTable<Clock> clock = account.Rows<Clock>(TableName.Operations, ClockKey);
    private readonly JsonTable<BookStop> stops = account.Rows<BookStop>(TableName.Operations, "stop");
    private readonly JsonTable<Cursor> cursors = account.Rows<Cursor>(TableName.Operations, "cursor");

    /// <summary>
    /// A house's kind of clock is chosen when it is first opened. Returns whether this one is a sandbox.
    /// </summary>
    public async Task<bool> OpenClockAsync(Moment? sandboxStart)
    {
        await clock.TryInsertAsync(ClockKey, new(sandboxStart));
        return (await clock.FindAsync(ClockKey))!.Sandbox is not null;
    }

    public async Task<Moment> SandboxTimeAsync() => (await clock.FindAsync(ClockKey))!.Sandbox!.Value;

    /// <summary>False if the clock is already later.</summary>
    public async Task<bool> TryMoveSandboxAsync(Moment to)
    {
        while (await clock.FindVersionAsync(ClockKey) is { } read && read.Value.Sandbox <= to)
        {
            if (await clock.TryReplaceAsync(ClockKey, new(to), read.Version))
            {
                return true;
            }
        }

        return false;
    }

    public Task<BookStop?> StopOfAsync(BookName book) => stops.FindAsync(book.Text());

    public Task StopAsync(BookName book, BookStop stop) => stops.PutAsync(book.Text(), stop);

    public Task ResumeAsync(BookName book) => stops.DeleteAsync(book.Text());

    public async Task<Cursor> CursorAsync(string name) => await cursors.FindAsync(name) ?? new(0, []);

    /// <summary>A slower worker may set a cursor back, which only repeats work that is safe to repeat.</summary>
    public Task SetCursorAsync(string name, Cursor cursor) => cursors.PutAsync(name, cursor);

    internal sealed record Clock(Moment? Sandbox);
}
