using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Defaults;
using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using MemoryPack;
using static CdsFunctions.Storage.Account.UnusableStoreException;

namespace CdsFunctions.App.Verification;

/// <summary>
/// Checks that the archive and the log still hold what a commit applied. The checks use no business rule, so they also
/// hold for a commit that was made by another version of the rules.
/// </summary>
public sealed class ArchiveChecker(Archive archive, InterBookRelay relay)
{
    /// <summary>
    /// Throws an <see cref="UnusableStoreException"/> if the archive or the log differs from what a commit applied.
    /// </summary>
    /// <param name="entries">The log entries that the commit applied.</param>
    public async Task CheckAsync(BookName book, BookRoot commit, IEnumerable<LogEntry> entries)
    {
        foreach (var entry in entries)
        {
            if (entry.Step is { } step)
            {
                ThrowUnless(
                    commit.Steps.Find(step)?.Due == entry.At,
                    $"Entry {entry.Sequence} of the log is not the step that was run."
                );
            }
            else if (entry.Message is { Channel: Channel.Book } messages)
            {
                ThrowUnless(
                    await HoldsWhatWasSentAsync(messages),
                    $"The blob archive/{messages.Id} is not what was sent."
                );
            }
            else if (entry.Message is { } file && InboundMessageProcessor.BooksOf(file)[0] == book)
            {
                await CheckFileAsync(entry, file, commit.Answers.Find(new(file.Received.Date, entry.Sequence))?.Value);
            }
        }
    }

    /// <summary>
    /// Checks a file's log entry and archived content against the file's answer. An answer has no digest if its file
    /// was never read, and no book depends on the content of such a file.
    /// </summary>
    private async Task CheckFileAsync(LogEntry entry, InboundMessage file, Answer? answer)
    {
        ThrowUnless(
            answer is not null
                && (answer.Id, answer.Kind, answer.Envelope.Sender, answer.Envelope.File, answer.Received)
                    == (file.Id, file.Kind, file.Sender, file.Name, file.Received),
            $"Entry {entry.Sequence} of the log gives another answer."
        );
        ThrowUnless(
            answer.Digest is null || answer.Digest == await archive.DigestAsync(file.Id),
            $"The blob archive/{file.Id} is not the file that was answered."
        );
    }

    /// <summary>
    /// Returns whether the archive holds the inter-book messages that were sent. Inter-book messages have no digest, so
    /// they are compared with the commit that sent them. A default's move comes from an orchestration and not from a
    /// commit, so only the move's form and its defaulter can be checked.
    /// </summary>
    private async Task<bool> HoldsWhatWasSentAsync(InboundMessage inbound)
    {
        try
        {
            await using var content = await archive.OpenAsync(inbound.Id) ?? Stream.Null;
            var archived = await InterBookRelay.ReadAsync(content);
            return await relay.ReadFromSendingCommitAsync(inbound) is { } sent
                ? StoredValueComparer.FirstDifference(sent, archived) is null
                : archived is [DefaultMove move]
                    && new Defaulter(InterBookRelay.AddresseeOf(inbound), move.Party.Text).InstanceId == inbound.Name;
        }
        catch (Exception failure) when (failure is MemoryPackSerializationException or InvalidDataException)
        {
            return false;
        }
    }
}
