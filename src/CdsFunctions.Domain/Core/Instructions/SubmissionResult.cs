namespace CdsFunctions.Domain.Core.Instructions;

public enum AnswerStatus : byte
{
    Accepted = 0,
    Partial = 1,
    Rejected = 2,
}

/// <summary>What became of a file. A duplicate row is neither accepted nor rejected.</summary>
[MemoryPackable]
public sealed partial record SubmissionResult(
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

    public static SubmissionResult Rejection(Refusals refusals, int rows = 0) =>
        new(AnswerStatus.Rejected, rows, 0, 0, refusals.Count, [.. refusals.InLineOrder]);
}
