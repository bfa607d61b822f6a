namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// Says when and why a change was made to a book. Every item in a journal is recorded with a posting context.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Date">The business date of the change, which may differ from its calendar date.</param>
/// <param name="At">The time of the change.</param>
/// <param name="Entry">The sequence number of the log entry that caused the change.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PostingContext(DateOnly Date, Moment At, long Entry);
