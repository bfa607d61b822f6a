namespace CdsFunctions.Domain.Codes;

/// <summary>A listed product, whose series are margined together.</summary>
[MemoryPackable]
public readonly partial record struct ProductId(string Text) : IComparable<ProductId>
{
    public int CompareTo(ProductId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}

/// <summary>One contract of a product: a future's month, or an option's month and strike.</summary>
[MemoryPackable]
public readonly partial record struct SeriesId(string Text) : IComparable<SeriesId>
{
    public int CompareTo(SeriesId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}

/// <summary>One of a member's accounts. Two members may each have an account of the same name.</summary>
[MemoryPackable]
public readonly partial record struct AccountId(PartyId Member, string Name) : IComparable<AccountId>
{
    public int CompareTo(AccountId other) =>
        Member.CompareTo(other.Member) is var order and not 0 ? order : string.CompareOrdinal(Name, other.Name);

    public override string ToString() => $"{Member} {Name}";
}
