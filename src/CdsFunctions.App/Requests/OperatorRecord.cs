using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Requests;

/// <summary>What the operator has been told, and what it has done.</summary>
public sealed class OperatorRecord(HouseLog log)
{
    public static readonly Layout<(string Key, Alert Value)> Alerts = new()
    {
        { "time", row => row.Value.At },
        { "message", row => row.Value.Message },
    };

    public static readonly Layout<LogEntry> Actions = new()
    {
        { "entry", entry => entry.Sequence },
        { "time", entry => entry.Action?.When ?? entry.Message!.Received },
        { "action", entry => entry.Action?.What ?? Describe(entry.Message!) },
        { "submission", entry => entry.Message?.Id },
    };

    /// <summary>Newest first.</summary>
    public ValueTask<List<LogEntry>> ActionsAsync(int count, long before = long.MaxValue) =>
        log.BeforeAsync(before).Where(IsOperators).Take(count).ToListAsync();

    /// <summary>Memos, and queue messages from nobody known, are filed under the operator without being its doing.</summary>
    private static bool IsOperators(LogEntry entry) =>
        entry.Message switch
        {
            null => entry.Action is not null,
            { ByOperator: true } => true,
            { Channel: Channel.Book } or { Channel: Channel.Queue, Refusal: not null } => false,
            var inbound => inbound.Sender.IsHouse,
        };

    private static string Describe(InboundMessage inbound) =>
        $"Sent {inbound.Kind}{(inbound.ByOperator is true ? $" for {inbound.Sender}" : "")}{(inbound.AheadOf is null ? "" : " as a correction")}";
}
