namespace CdsFunctions.Domain.Core.Instructions;

/// <summary>
/// The refusals of one file. All are counted; a file that is wrong on millions of lines has the first ones listed.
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

    /// <summary>Whether one of them condemns the file as a whole.</summary>
    public bool RefuseFile => listed.Exists(refusal => refusal.Line is null);

    public IEnumerable<Refusal> InLineOrder => listed.OrderBy(refusal => refusal.Line);

    /// <summary>Refusals that were counted elsewhere.</summary>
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
