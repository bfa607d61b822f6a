namespace CdsFunctions.Domain.Core.Collections;

/// <summary>The business date and time of a change, and the log entry that caused it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PostingContext(DateOnly Date, Moment At, long Entry);
