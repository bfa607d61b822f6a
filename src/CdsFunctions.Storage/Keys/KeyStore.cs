using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Keys;

/// <summary>Shown once, and never stored.</summary>
/// <param name="Key">For the API.</param>
/// <param name="SigningKey">For queue messages: an ECDSA P-256 private key, in PEM.</param>
public sealed record IssuedKey(string Key, string SigningKey)
{
    public string Id => KeyStore.IdOf(Key);

    /// <summary>So that printing it gives nothing away.</summary>
    public override string ToString() => Id;
}

/// <param name="Id">The start of the key's hash.</param>
public sealed record KnownKey(string Id, PartyId Party, Moment Issued);

/// <summary>
/// Holds only a key's hash and a signing key's public half, so reading the table lets no one pass for a sender.
/// </summary>
public sealed class KeyStore(StorageAccount account)
{
    private const int MostKeysTried = 100;
    private const int IdLength = 16;

    /// <summary>For how long a good key is not looked up again, and so how long another host may take to see it revoked.</summary>
    private static readonly TimeSpan Trust = TimeSpan.FromSeconds(2);

    private readonly JsonTable<Holder> holders = account.Rows<Holder>(TableName.Keys, "key");
    private readonly ConcurrentDictionary<string, (PartyId Party, long Checked)> trusted = new();
    private long lastRevoked;

    // A key is 256 random bits, so a fast hash is enough: there is nothing to guess.
    public static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    public async Task<IssuedKey> IssueAsync(PartyId party, Moment now)
    {
        using var signer = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var key = $"cds_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        var hash = Convert.ToHexStringLower(Hash(key));
        await SignersOf(party).PutAsync(SignerKey(now, hash), new(signer.ExportSubjectPublicKeyInfo()));
        await holders.PutAsync(hash, new(party, now));
        return new(key, signer.ExportPkcs8PrivateKeyPem());
    }

    public static string IdOf(string key) => Convert.ToHexStringLower(Hash(key))[..IdLength];

    public async Task<List<KnownKey>> ListAsync() =>
        [
            .. (await holders.FirstAsync(int.MaxValue))
                .Select(row => new KnownKey(row.Key[..IdLength], row.Value.Party, row.Value.Issued))
                .OrderBy(key => (key.Party, key.Issued)),
        ];

    /// <summary>The signing key goes first, so that a revocation that is cut short is still listed, and can be repeated.</summary>
    public async Task RevokeAsync(KnownKey key)
    {
        if (await holders.FirstAsync(1, key.Id) is [var (hash, _)] && hash.StartsWith(key.Id, StringComparison.Ordinal))
        {
            await SignersOf(key.Party).DeleteAsync(SignerKey(key.Issued, hash));
            await holders.DeleteAsync(hash);
            Interlocked.Exchange(ref lastRevoked, Stopwatch.GetTimestamp());
        }
    }

    /// <summary>It is looked up by its hash, so the time that this takes says nothing about any key.</summary>
    public Task<PartyId?> HolderOfAsync(string key) => HolderOfHashAsync(Convert.ToHexStringLower(Hash(key)));

    public async Task<PartyId?> HolderOfHashAsync(string hash)
    {
        var now = Stopwatch.GetTimestamp();
        if (
            trusted.TryGetValue(hash, out var known)
            && known.Checked > Interlocked.Read(ref lastRevoked)
            && Stopwatch.GetElapsedTime(known.Checked, now) < Trust
        )
        {
            return known.Party;
        }

        return await holders.FindAsync(hash) is { } holder ? (trusted[hash] = (holder.Party, now)).Party : null;
    }

    public async Task<bool> HasKeyAsync(PartyId party) => await SignersOf(party).FirstAsync(1) is not [];

    /// <summary>
    /// Takes either usual encoding of a signature: DER, as OpenSSL writes it, or the two bare numbers.
    /// </summary>
    public async Task<bool> IsSignedByAsync(PartyId party, byte[] text, string signatureInBase64)
    {
        if (!Base64.IsValid(signatureInBase64))
        {
            return false;
        }

        var signature = Convert.FromBase64String(signatureInBase64);
        return (await SignersOf(party).FirstAsync(MostKeysTried)).Exists(row =>
        {
            using var verifier = ECDsa.Create();
            verifier.ImportSubjectPublicKeyInfo(row.Value.PublicKey, out _);
            return Enum.GetValues<DSASignatureFormat>()
                .Any(format => verifier.VerifyData(text, signature, HashAlgorithmName.SHA256, format));
        });
    }

    private static string SignerKey(Moment issued, string hash) =>
        FormattableString.Invariant($"{long.MaxValue - issued.UtcTicks:D19}-{hash}");

    private JsonTable<Signer> SignersOf(PartyId party) => account.Rows<Signer>(TableName.Keys, $"signer-{party}");

    internal sealed record Holder(PartyId Party, Moment Issued);

    internal sealed record Signer(byte[] PublicKey);
}
