using System.Globalization;
using System.Security.Cryptography;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Keys;

/// <param name="KeyProof">Ties it to the key that opened it, and does not give that key away.</param>
public sealed record Session(PartyId Party, string KeyProof);

/// <summary>
/// Who is signed in to the console. As with keys, only a token's hash is kept, so reading the table lets no one in. Any host
/// can end a session, which a self-contained cookie would not allow. A backup leaves them out.
/// </summary>
public sealed class Sessions(StorageAccount account)
{
    private const int TimeDigits = 12;
    private const int RandomDigits = 64;
    private const int PurgedAtOnce = 10;

    private readonly JsonTable<Session> open = account.Rows<Session>(TableName.Sessions, "session");

    /// <summary>It starts with its expiry, so the rows are in order of that.</summary>
    public static string NewToken(DateTimeOffset expires) =>
        Digits(expires) + RandomNumberGenerator.GetHexString(RandomDigits);

    public static bool IsToken(string text) =>
        text.Length == TimeDigits + RandomDigits && text.All(char.IsAsciiHexDigit);

    /// <summary>Also clears away a few that have expired.</summary>
    public async Task OpenAsync(string token, Session session, DateTimeOffset now)
    {
        await open.PutAsync(KeyOf(token), session);
        var oldest = await open.FirstAsync(PurgedAtOnce);
        await Task.WhenAll(oldest.Where(row => HasExpired(row.Key, now)).Select(row => open.DeleteAsync(row.Key)));
    }

    public async Task<Session?> FindAsync(string token, DateTimeOffset now) =>
        HasExpired(token, now) ? null : await open.FindAsync(KeyOf(token));

    public Task CloseAsync(string token) => open.DeleteAsync(KeyOf(token));

    private static bool HasExpired(string token, DateTimeOffset now) =>
        string.CompareOrdinal(token[..TimeDigits], Digits(now)) <= 0;

    private static string Digits(DateTimeOffset time) =>
        time.ToUnixTimeSeconds().ToString($"D{TimeDigits}", CultureInfo.InvariantCulture);

    private static string KeyOf(string token) => token[..TimeDigits] + Convert.ToHexStringLower(KeyStore.Hash(token));
}
