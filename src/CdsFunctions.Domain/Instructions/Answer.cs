namespace CdsFunctions.Domain.Instructions;

public enum AnswerStatus : byte
{
    Accepted,
    Partial,
    Rejected,
}

/// <summary>What became of a file. A duplicate row is neither accepted nor rejected.</summary>
[MemoryPackable]
public sealed partial record Outcome(
    AnswerStatus Status,
    int Rows,
    int Accepted,
    int Duplicates,
    int ErrorCount,
    Refusal[] Errors
)
{
    [MemoryPackIgnore]
    public int Rejected => Rows - Accepted - Duplicates;

    public static Outcome Rejection(Refusals refusals, int rows = 0) =>
        new(AnswerStatus.Rejected, rows, 0, 0, refusals.Count, [.. refusals.InLineOrder]);
}

/// <summary>The house's answer to one delivery.</summary>
/// <param name="Digest">The SHA-256 of the archived file, or null if the file was not read.</param>
[MemoryPackable]
public sealed partial record Answer(
    string Id,
    string Kind,
    Envelope Envelope,
    Moment Received,
    string? Digest,
    Outcome Outcome
);
