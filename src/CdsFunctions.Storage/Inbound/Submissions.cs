using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Inbound;

/// <summary>Every delivery by id, and in order of receipt those that wait for their place in the log.</summary>
public sealed class Submissions(StorageAccount account)
{
    public const int ReadAtOnce = 200;

    internal const string WaitingPartition = "arrival";

    private readonly JsonTable<Submission> all = account.Rows<Submission>(TableName.Submissions, "submission");
    private readonly JsonTable<Submission> waiting = account.Rows<Submission>(TableName.Arrivals, WaitingPartition);

    public async Task<Submission?> FindAsync(string id) => InboundMessage.IsId(id) ? await all.FindAsync(id) : null;

    /// <summary>
    /// Once this returns, the delivery will be answered. If it was already known, the first record stands.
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

    public async Task<List<Submission>> WaitingAsync() =>
        (await waiting.FirstAsync(ReadAtOnce)).ConvertAll(row => row.Value);

    public Task StopWaitingAsync(Submission submission) => waiting.DeleteAsync(KeyOf(submission));

    internal Task RecordAsync(Submission submission) => all.PutAsync(submission.Message.Id, submission);

    internal static string KeyOf(Submission submission) =>
        FormattableString.Invariant(
            $"{submission.Message.Received.UtcTicks:D19}-{submission.Order:D19}-{submission.Message.Id}"
        );
}
