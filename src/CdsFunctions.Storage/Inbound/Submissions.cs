using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Inbound;

/// <summary>
/// Stores every submission by its id. A second table, the waiting list, holds the submissions that are not yet in the
/// log, in order of receipt.
/// </summary>
public sealed class Submissions(StorageAccount account)
{
    /// <summary>The most submissions that one call of <see cref="WaitingAsync"/> returns.</summary>
    public const int ReadAtOnce = 200;

    internal const string WaitingPartition = "arrival";

    private readonly JsonTable<Submission> all = account.Rows<Submission>(TableName.Submissions, "submission");
    private readonly JsonTable<Submission> waiting = account.Rows<Submission>(TableName.Arrivals, WaitingPartition);

    public async Task<Submission?> FindAsync(string id) => InboundMessage.IsId(id) ? await all.FindAsync(id) : null;

    /// <summary>
    /// Registers a submission, and puts it on the waiting list unless it is already logged. Once this method returns,
    /// the inbound message is certain to be answered. If the id was already registered, the first record is kept and
    /// returned.
    /// </summary>
    public async Task<Submission> RegisterAsync(Submission submission)
    {
        var id = submission.Message.Id;
        var standing = await all.TryInsertAsync(id, submission) ? submission : (await all.FindAsync(id))!;
        if (standing.Entry is null)
        {
            await waiting.PutAsync(KeyOf(standing), standing);
        }

        return standing;
    }

    /// <summary>Returns the oldest submissions on the waiting list, up to <see cref="ReadAtOnce"/> of them.</summary>
    public async Task<List<Submission>> WaitingAsync() =>
        (await waiting.FirstAsync(ReadAtOnce)).ConvertAll(row => row.Value);

    /// <summary>Removes a submission from the waiting list.</summary>
    public Task StopWaitingAsync(Submission submission) => waiting.DeleteAsync(KeyOf(submission));

    internal Task RecordAsync(Submission submission) => all.PutAsync(submission.Message.Id, submission);

    internal static string KeyOf(Submission submission) =>
        FormattableString.Invariant(
            $"{submission.Message.Received.UtcTicks:D19}-{submission.Order:D19}-{submission.Message.Id}"
        );
}
