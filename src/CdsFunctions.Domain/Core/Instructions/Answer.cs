namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>The house's answer to one delivery.</summary>
/// <param name="Digest">The SHA-256 of the archived file, or null if the file was not read.</param>
[MemoryPackable]
public sealed partial record Answer(
    string Id,
    string Kind,
    Envelope Envelope,
    Moment Received,
    string? Digest,
    SubmissionResult Result
);
