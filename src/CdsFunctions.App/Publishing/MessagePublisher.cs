using System.Net.Mime;
using Azure.Messaging.ServiceBus;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Messages;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Mail;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Sends each commit's InterLink messages to the outboxes, and to Service Bus if there is one. Each has its own cursor
/// and works out the same messages with the same numbers, so a broker that is down holds up nothing but itself.
/// </summary>
public sealed class MessagePublisher(
    Appliers appliers,
    CommitFollowers following,
    Mailboxes mailboxes,
    AlertPublisher alertPublisher,
    HouseClock clock,
    ServiceBusClient? broker = null
)
{
    public const string OutboxPurpose = "messages";
    public const string BrokerPurpose = "broker";

    /// <summary>The topic, or queue, that every party's messages are sent to.</summary>
    public const string Topic = "interlink";

    private readonly BookStore store = appliers[BookName.Securities].Store;
    private readonly CommitFollower toOutboxes = following.Of(OutboxPurpose, BookName.Securities);
    private readonly CommitFollower toBroker = following.Of(BrokerPurpose, BookName.Securities);
    private readonly Lazy<ServiceBusSender> sender = new(() => broker!.CreateSender(Topic));

    /// <summary>One at a time, so that a reader never sees a message before the one ahead of it.</summary>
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
        catch (Exception failure) when (IsBrokers(failure))
        {
            // Stamped with the day, so that an outage raises one alert a day and not one a second.
            var day = Moment.At((await clock.NowAsync()).Date, TimeOnly.MinValue);
            await alertPublisher.RaiseAsync(
                $"broker-{waiting}",
                day,
                $"Service Bus is not taking messages, which will wait for it: {failure.GetBaseException().Message}"
            );
        }
    }

    internal static bool IsBrokers(Exception failure) => failure is ServiceBusException or UnauthorizedAccessException;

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

    /// <summary>A batch is one party's, since a partitioned entity takes only one session in a batch.</summary>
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
