namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>Who sent a file, and its place and time in the log.</summary>
[MemoryPackable]
public sealed partial record Envelope(PartyId Sender, string File, long Sequence, Moment At);
