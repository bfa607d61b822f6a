using CdsFunctions.Formats.Files;

namespace CdsFunctions.App.Requests;

/// <summary>
/// A named value that a request may carry. Reading it, the OpenAPI document and the console's forms all come from this
/// one declaration. With no field, it is taken as it is written.
/// </summary>
public record Parameter(string Name, string About)
{
    public bool IsRequired { get; init; }

    public virtual Shape Shape => Shape.Text;

    /// <summary>Empty unless it is one of a few words.</summary>
    public virtual IReadOnlyList<string> Choices => [];
}

public sealed record Parameter<T>(string Name, Field<T> Field, string About) : Parameter(Name, About)
{
    public override Shape Shape => Field.Shape;

    public override IReadOnlyList<string> Choices => Field.Choices;
}
