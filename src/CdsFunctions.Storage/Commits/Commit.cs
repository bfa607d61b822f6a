using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.Storage.Commits;

/// <summary>The table row that makes one change to a book take effect.</summary>
/// <remarks>
/// This type is stored as JSON, so it may only grow, and a new property must be nullable. See
/// docs/internals/stored-format.md. Any other change would alter the hashes of existing commits.
/// </remarks>
/// <param name="Sequence">The commit's number in its book, counting from 1.</param>
/// <param name="Format">The version of the stored format that the commit was written in.</param>
/// <param name="Rules">The version of the business rules that made the commit.</param>
/// <param name="Position">The book's position in the log after the commit. Its stored name is "Place".</param>
/// <param name="Root">The location of the commit's <see cref="BookRoot"/>.</param>
/// <param name="Previous">The hash of the previous commit, or null for the first commit.</param>
public sealed record Commit(
    long Sequence,
    int Format,
    int Rules,
    [property: JsonPropertyName("Place")] LogPosition Position,
    PageLocation Root,
    string? Previous
) : ISequencedRow
{
    /// <summary>Returns the SHA-256 of the commit's JSON, in hexadecimal.</summary>
    public string Hash() => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(StoredJson.Write(this))));
}
