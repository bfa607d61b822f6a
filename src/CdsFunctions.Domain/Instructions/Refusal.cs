namespace CdsFunctions.Domain.Instructions;

/// <summary>Why something was not taken, where it is in the file, and what to do. The header is line 1.</summary>
[MemoryPackable]
public sealed partial record Refusal(
    int? Line,
    string? Column,
    string Code,
    [property: Prose] string Message,
    [property: Prose] string Remedy
)
{
    public Refusal On(int line) => this with { Line = line };

    public override string ToString()
    {
        var place = string.Join(", ", new[] { Line is null ? null : $"line {Line}", Column }.OfType<string>());
        return $"{(place.Length == 0 ? "file" : place)}: {Code}: {Message} {Remedy}";
    }
}

/// <summary>A named way of being refused, with the remedy that usually applies.</summary>
public sealed record RefusalCode(string Name, string Remedy)
{
    public Refusal At(string? column, string message, string? remedy = null) =>
        new(null, column, Name, message, remedy ?? Remedy);

    /// <summary>A refusal of the file as a whole.</summary>
    public Refusal Because(string message, string? remedy = null) => At(null, message, remedy);
}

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
