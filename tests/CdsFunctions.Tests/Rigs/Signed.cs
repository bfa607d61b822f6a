using System.Security.Cryptography;
using System.Text;

namespace CdsFunctions.Tests.Rigs;

/// <summary>
/// Builds queue messages that are signed as the manual describes, without using any of the product's code.
/// </summary>
internal static class Signed
{
    /// <summary>Returns a signed queue message of deposits, with HOUSE as its sender.</summary>
    public static string Deposits(string signingKey, string id, string rows)
    {
        using var signer = ECDsa.Create();
        signer.ImportFromPem(signingKey);
        var text = Encoding.UTF8.GetBytes($"{id}\nHOUSE\ndeposits\n{rows}");
        var signature = Convert.ToBase64String(
            signer.SignData(text, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence)
        );
        return $$"""{"id": "{{id}}", "sender": "HOUSE", "kind": "deposits", "rows": {{rows}}, "signature": "{{signature}}"}""";
    }
}
