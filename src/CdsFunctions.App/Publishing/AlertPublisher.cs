using CdsFunctions.App.Monitoring;
using CdsFunctions.Storage.Operations;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.Publishing;

/// <summary>Tells the operator, on the alert board and in the host's log, once for each cause.</summary>
public sealed partial class AlertPublisher(AlertStore board, Meters meters, ILogger<AlertPublisher> logger)
{
    public async Task RaiseAsync(string cause, Moment at, string message)
    {
        if (await board.TryPostAsync(cause, new(at, message)))
        {
            LogAlert(at, message);
            meters.Alerted();
        }
    }

    [LoggerMessage(LogLevel.Warning, "Alert at {At}: {Message}")]
    private partial void LogAlert(Moment at, string message);
}
