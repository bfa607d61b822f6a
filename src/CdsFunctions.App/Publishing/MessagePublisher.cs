using System.Net.Mime;
using Azure.Messaging.ServiceBus;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Messages;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Mail;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Sends each commit's InterLink messages to the outboxes, and to Service Bus if it is configured. Each of the two
/// destinations has its own cursor, and derives the same messages with the same numbers. So an outage of Service Bus
/// delays only the messages to Service Bus.
/// </summary>
public sealed class MessagePublisher(
    Appliers appliers,
    CommitFollowerFactory followerFactory,
    Mailboxes mailboxes,
    AlertPublisher alertPublisher,
    HouseClock clock,
    ServiceBusClient? broker = null
)
{
    public const string OutboxPurpose = "messages";
    public const string BrokerPurpose = "broker";

    /// <summary>The name of the Service Bus topic or queue to which every party's messages are sent.</summary>
    public const string Topic = "interlink";

    private readonly BookStore store = appliers[BookName.Securities].Store;
    private readonly CommitFollower toOutboxes = followerFactory.Of(OutboxPurpose, BookName.Securities);
    private readonly CommitFollower toBroker = followerFactory.Of(BrokerPurpose, BookName.Securities);
    private readonly Lazy<ServiceBusSender> sender = new(() => broker!.CreateSender(Topic));

    /// <summary>
    /// Writes the unpublished messages to the outboxes. Messages are written one at a time, so that a reader never sees
    /// a message before the previous one.
    /// </summary>
    public Task ToOutboxesAsync() =>
        toOutboxes.FollowAsync(
            async (head, sequences) =>
            {
                var any = false;
                foreach (var message in await MessagesOfAsync(head, sequences))
                {
                    var name = $"messages/{message.Sequence:D12}-{message.Code}.json";
                    await mailboxes.PutAsync(message.To, name, MediaTypeNames.Application.Json, output =>
                        output.WriteAsync(message.Body).AsTask()
                    );
                    await appliers.YieldToBusyBooksAsync();
                    any = true;
                }

                return any;
            }
        );

    /// <summary>
    /// Sends the unsent messages to Service Bus, if it is configured. If Service Bus fails, an alert is raised and the
    /// messages wait for the next call.
    /// </summary>
    public async Task ToBrokerAsync()
    {
        long waiting = 0;
        try
        {
            if (broker is not null)
            {
                await toBroker.FollowAsync(
                    async (head, sequences) =>
                    {
                        waiting = head.Commit!.Sequence;
                        return await SendAsync(await MessagesOfAsync(head, sequences));
                    }
                );
            }
        }
        catch (Exception failure) when (IsServiceBusFailure(failure))
        {
            // The alert's time is the start of the day, so that an outage raises one alert a day and not one a second.
            var day = Moment.At((await clock.NowAsync()).Date, TimeOnly.MinValue);
            await alertPublisher.RaiseAsync(
                $"broker-{waiting}",
                day,
                $"Service Bus is not taking messages, which will wait for it: {failure.GetBaseException().Message}"
            );
        }
    }

    /// <summary>Returns whether a failure came from Service Bus.</summary>
    internal static bool IsServiceBusFailure(Exception failure) =>
        failure is ServiceBusException or UnauthorizedAccessException;

    private static ServiceBusMessage Addressed(OutgoingMessage message) =>
        new(message.Body)
        {
            MessageId = message.Id,
            Subject = message.Code,
            To = message.To.Text,
            SessionId = message.To.Text,
            ContentType = MediaTypeNames.Application.Json,
            ApplicationProperties = { ["sequence"] = message.Sequence },
        };

    private async Task<IEnumerable<OutgoingMessage>> MessagesOfAsync(BookHead head, Dictionary<string, long> sequences)
    {
        var before = await store.AtAsync(head.Commit!.Sequence - 1);
        var answers = Array.ConvertAll(head.Root.Notifications.Answers, answerKey =>
            head.Root.Answers[answerKey].Value
        );
        return OutgoingMessages.Of(
            new((SecuritiesBook)before.Root.Book, (SecuritiesBook)head.Root.Book, answers),
            sequences
        );
    }

    /// <summary>
    /// Sends messages in batches, and returns whether there were any. Each batch holds one party's messages, because a
    /// partitioned Service Bus entity accepts only one session in a batch.
    /// </summary>
    private async Task<bool> SendAsync(IEnumerable<OutgoingMessage> messages)
    {
        Dictionary<PartyId, ServiceBusMessageBatch> batches = [];
        try
        {
            foreach (var message in messages)
            {
                if (!batches.TryGetValue(message.To, out var batch) || !batch.TryAddMessage(Addressed(message)))
                {
                    if (batch is not null)
                    {
                        await sender.Value.SendMessagesAsync(batch);
                    }

                    batch?.Dispose();
                    batch = batches[message.To] = await sender.Value.CreateMessageBatchAsync();
                    if (!batch.TryAddMessage(Addressed(message)))
                    {
                        throw new ServiceBusException(
                            $"Message {message.Id} is larger than the broker allows.",
                            ServiceBusFailureReason.MessageSizeExceeded
                        );
                    }
                }
            }

            await Task.WhenAll(batches.Values.Select(batch => sender.Value.SendMessagesAsync(batch)));
            return batches.Count > 0;
        }
        finally
        {
            batches.Values.ToList().ForEach(batch => batch.Dispose());
        }
    }
}
