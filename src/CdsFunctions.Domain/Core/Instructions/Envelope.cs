namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>
/// What the rules know about a file apart from its rows: its sender, its name, and its place and time in the log.
/// </summary>
/// <param name="Sequence">The sequence number of the file's log entry.</param>
/// <param name="At">The time that the rules use for the file, for example to decide whether it met a cut-off.</param>
[MemoryPackable]
public sealed partial record Envelope(PartyId Sender, string File, long Sequence, Moment At);
