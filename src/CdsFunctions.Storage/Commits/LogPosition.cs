using System.Security.Cryptography;
using System.Text;

namespace CdsFunctions.Storage.Commits;

/// <summary>How far a book has followed the log.</summary>
/// <param name="Entry">Everything up to this entry has been applied.</param>
/// <param name="Ahead">Later entries that have been applied too: corrections admitted ahead of a stopped step.</param>
public sealed record LogPosition(long Entry, long[] Ahead)
{
    public bool Covers(long entry) => entry <= Entry || Ahead.Contains(entry);

    public LogPosition Through(long entry) => new(entry, Array.FindAll(Ahead, later => later > entry));
}
