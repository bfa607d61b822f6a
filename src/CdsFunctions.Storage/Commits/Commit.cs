using System.Security.Cryptography;
using System.Text;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.Storage.Commits;

/// <param name="Previous">The hash of the commit before.</param>
public sealed record Commit(
    long Sequence,
    int Format,
    int Rules,
    LogPosition Place,
    PageLocation Root,
    string? Previous
) : ISequencedRow
{
    public string Hash() => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(StoredJson.Write(this))));
}
