using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Operations;

public sealed record Alert(Moment At, string Message);

/// <summary>What the operator must be told, newest first.</summary>
public sealed class AlertStore(StorageAccount account)
{
    private readonly JsonTable<Alert> rows = account.Rows<Alert>(TableName.Alerts, "alert");

    /// <summary>False if the same cause has already raised it.</summary>
    public Task<bool> TryPostAsync(string cause, Alert alert) =>
        rows.TryInsertAsync(FormattableString.Invariant($"{long.MaxValue - alert.At.UtcTicks:D19}-{cause}"), alert);

    public Task<List<(string Key, Alert Value)>> ListAsync(int count, string after = "") =>
        rows.FirstAsync(count, after);
}
