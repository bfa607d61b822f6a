using System.Security.Cryptography;
using System.Text;

namespace CdsFunctions.Storage.Commits;

/// <summary>A book's position in the log, which says which entries the book has applied.</summary>
/// <remarks>
/// This type is stored as JSON, so it may only grow, and a new property must be nullable. See
/// docs/internals/stored-format.md.
/// </remarks>
/// <param name="Entry">The book has applied all its entries up to and including this one.</param>
/// <param name="Ahead">
/// Later entries that the book has also applied. Each is a correction that the operator admitted ahead of a stopped
/// step.
/// </param>
public sealed record LogPosition(long Entry, long[] Ahead)
{
    /// <summary>The highest entry that has been applied, counting corrections that went ahead.</summary>
    public long Latest => Ahead.Append(Entry).Max();

    /// <summary>Returns whether the book has passed an entry, either in order or as a correction.</summary>
    public bool Covers(long entry) => entry <= Entry || Ahead.Contains(entry);

    /// <summary>Returns the position after every entry up to and including the given entry has been applied.</summary>
    public LogPosition Through(long entry) => new(entry, Array.FindAll(Ahead, later => later > entry));
}
