using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Keys;

/// <summary>Shown once, and never stored.</summary>
/// <param name="Key">For the API.</param>
/// <param name="SigningKey">For queue messages: an ECDSA P-256 private key, in PEM.</param>
public sealed record IssuedKey(string Key, string SigningKey);

/// <summary>
/// Holds only a key's hash and a signing key's public half, so reading the table lets no one pass for a sender.
/// </summary>
public sealed class KeyRing(StorageAccount account)
{
    private const int MostKeysTried = 100;

    private readonly Rows<Holder> holders = account.Rows<Holder>(TableName.Keys, "key");

    // A key is 256 random bits, so a fast hash is enough: there is nothing to guess.
    public static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    public async Task<IssuedKey> IssueAsync(PartyId party, Moment now)
    {
        using var signer = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var key = $"cds_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        var hash = Convert.ToHexStringLower(Hash(key));
        await SignersOf(party)
            .PutAsync(
                FormattableString.Invariant($"{long.MaxValue - now.UtcTicks:D19}-{hash}"),
                new(signer.ExportSubjectPublicKeyInfo())
            );
        await holders.PutAsync(hash, new(party, now));
        return new(key, signer.ExportPkcs8PrivateKeyPem());
    }

    public async Task<PartyId?> HolderOfAsync(string key) =>
        (await holders.FindAsync(Convert.ToHexStringLower(Hash(key))))?.Party;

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

    private Rows<Signer> SignersOf(PartyId party) => account.Rows<Signer>(TableName.Keys, $"signer-{party}");

    private sealed record Holder(PartyId Party, Moment Issued);

    private sealed record Signer(byte[] PublicKey);
}
