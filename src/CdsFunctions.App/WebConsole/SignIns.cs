using System.Security.Cryptography;
using System.Text;
using CdsFunctions.App.Hosting;
using CdsFunctions.App.Requests;
using CdsFunctions.Storage.Keys;

namespace CdsFunctions.App.WebConsole;

/// <summary>Trades a key for a session, which lasts only as long as that key does.</summary>
public sealed class SignIns(
    Sessions sessions,
    CallerAuthenticator callers,
    KeyStore keys,
    HouseOptions options,
    TimeProvider time
)
{
    /// <summary>A new token, or null if the key is not good.</summary>
    public async Task<string?> OpenAsync(string key)
    {
        if (await callers.HolderOfAsync(key) is not { } party)
        {
            return null;
        }

        var now = time.GetUtcNow();
        var token = Sessions.NewToken(now + options.SessionLength);
        var proof = callers.IsOperatorKey(key) ? Keyed(token, key) : Convert.ToHexStringLower(KeyStore.Hash(key));
        await sessions.OpenAsync(token, new(party, proof), now);
        return token;
    }

    public async Task<PartyId?> WhoIsAsync(string? token) =>
        token is null || await sessions.FindAsync(token, time.GetUtcNow()) is not var (party, proof) ? null
        : options.OperatorKey is { Length: > 0 } key && proof == Keyed(token, key) ? party
        : await keys.HolderOfHashAsync(proof);

    public Task CloseAsync(string? token) => token is null ? Task.CompletedTask : sessions.CloseAsync(token);

    /// <summary>
    /// A value that only the token's holder can work out. The operator chooses its own key, which a plain hash would leave
    /// open to guessing.
    /// </summary>
    internal static string Keyed(string token, string text) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes(text)));
}
