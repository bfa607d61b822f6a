namespace CdsFunctions.Domain.Securities.Reference;

/// <param name="To">Null for every participant.</param>
[MemoryPackable]
public sealed partial record Broadcast([property: Prose] string Text, PartyId? To = null);
