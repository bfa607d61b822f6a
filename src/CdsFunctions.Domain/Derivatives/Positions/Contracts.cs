namespace CdsFunctions.Domain.Derivatives.Positions;

public enum Side : byte
{
    Long = 0,
    Short = 1,
}

public static class Sides
{
    public static Side Opposite(this Side side) => side == Side.Long ? Side.Short : Side.Long;
}

/// <summary>Long and short contracts. In the balance account either may be negative.</summary>
public readonly record struct Contracts(long Longs, long Shorts)
{
    public long Net => Longs - Shorts;

    public bool IsEmpty => Longs == 0 && Shorts == 0;

    public static Contracts Of(Side side, long quantity) => side == Side.Long ? new(quantity, 0) : new(0, quantity);

    public static Contracts operator +(Contracts left, Contracts right) =>
        new(left.Longs + right.Longs, left.Shorts + right.Shorts);

    public static Contracts operator -(Contracts left, Contracts right) =>
        new(left.Longs - right.Longs, left.Shorts - right.Shorts);

    public static Contracts operator -(Contracts contracts) => default(Contracts) - contracts;

    /// <summary>Long if the net is positive, and otherwise short.</summary>
    public static Contracts OfNet(long net) => new(Math.Max(net, 0), Math.Max(-net, 0));

    public long On(Side side) => side == Side.Long ? Longs : Shorts;

    /// <summary>Takes the same quantity off both sides.</summary>
    public Contracts Close(long quantity) => new(Longs - quantity, Shorts - quantity);

    public Contracts Netted() => Close(Math.Min(Longs, Shorts));
}
