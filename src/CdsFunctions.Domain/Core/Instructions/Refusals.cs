namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>
/// Collects the refusals of one file. Every refusal is counted, but only the first <see cref="MaxListed"/> are kept,
/// because a file may be wrong on millions of lines.
/// </summary>
public sealed class Refusals
{
    public const int MaxListed = 100_000;

    private readonly List<Refusal> listed = [];

    public Refusals(params IEnumerable<Refusal> refusals)
    {
        foreach (var refusal in refusals)
        {
            Add(refusal);
        }
    }

    public int Count { get; private set; }

    /// <summary>Whether any listed refusal has no line number, and so rejects the file as a whole.</summary>
    public bool RefuseFile => listed.Exists(refusal => refusal.Line is null);

    public IEnumerable<Refusal> InLineOrder => listed.OrderBy(refusal => refusal.Line);

    /// <summary>Rebuilds a collection from refusals that were listed and counted elsewhere.</summary>
    /// <param name="count">The total number of refusals, including any that were not listed.</param>
    public static Refusals Of(IEnumerable<Refusal> listed, int count) => new(listed) { Count = count };

    public void Add(Refusal refusal)
    {
        Count++;
        if (listed.Count < MaxListed)
        {
            listed.Add(refusal);
        }
    }

    public void Add(Refusals others)
    {
        Count += others.Count;
        listed.AddRange(others.listed.Take(MaxListed - listed.Count));
    }
}
