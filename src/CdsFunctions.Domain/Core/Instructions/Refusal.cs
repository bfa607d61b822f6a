namespace CdsFunctions.Domain.Core.Instructions;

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
