namespace CdsFunctions.Domain.Core.Codes;

/// <summary>The house, a marketplace, a participant or a member.</summary>
[MemoryPackable]
public readonly partial record struct PartyId(string Text) : IComparable<PartyId>
{
    /// <summary>Short enough to follow <c>outbox-</c> in the name of a container.</summary>
    public const int MaxLength = 32;

    public static readonly PartyId House = new("HOUSE");

    [MemoryPackIgnore]
    public bool IsHouse => this == House;

    public static bool TryParse(string? text, out PartyId party)
    {
        var valid = text is { Length: > 0 and <= MaxLength } && text.All(char.IsAsciiLetterOrDigit);
        party = valid ? new PartyId(text!.ToUpperInvariant()) : default;
        return valid;
    }

    /// <summary>
    /// The operator may act for anyone, and sees everything. Everyone else has only what is their own.
    /// </summary>
    public bool ActsFor(PartyId owner) => IsHouse || this == owner;

    public int CompareTo(PartyId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}

/// <summary>What a party is registered as. One firm may be several.</summary>
[Flags]
public enum Roles
{
    None = 0,
    Marketplace = 1,
    Participant = 2,
    Member = 4,
}
