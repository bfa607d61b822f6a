using System.Text.Json;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Formats.Files;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.Api;

/// <summary>
/// A request's named values, read as the same fields that files use. A misspelt filter is refused, never ignored.
/// </summary>
internal sealed class Parameters(ILookup<string, string> given)
{
    public static readonly Field<bool> Switch = Field.OneOf(("true", true), ("false", false));

    private const int MaxBodyBytes = 16 << 10;

    private readonly List<string> known = [];

    public static Parameters InQuery(HttpRequest request) =>
        new(
            request
                .Query.SelectMany(pair => pair.Value, (pair, value) => (pair.Key, Value: value ?? ""))
                .ToLookup(pair => pair.Key, pair => pair.Value, StringComparer.OrdinalIgnoreCase)
        );

    /// <summary>The members of a small JSON object. No body is an empty object.</summary>
    public static async Task<Parameters> InBodyAsync(HttpRequest request)
    {
        var body = new byte[MaxBodyBytes];
        var length = await request.Body.ReadAtLeastAsync(body, body.Length, throwOnEndOfStream: false);
        try
        {
            using var json = JsonDocument.Parse(length == 0 ? "{}"u8.ToArray() : body.AsMemory(0, length));
            return new(
                json.RootElement.EnumerateObject()
                    .ToLookup(
                        member => member.Name,
                        member => member.Value.ToString(),
                        StringComparer.OrdinalIgnoreCase
                    )
            );
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            throw ProblemException.BadRequest(
                Refused.BadValue.Because("The body is not a JSON object.", "Send the values as the members of one.")
            );
        }
    }

    public static T Read<T>(string name, string text, Field<T> field) =>
        field.Read(text, name, out var value) is { } refusal ? throw ProblemException.BadRequest(refusal) : value;

    public string? Text(string name)
    {
        known.Add(name);
        return given[name].Count() > 1
            ? throw ProblemException.BadRequest(Refused.RepeatedColumn.At(name, "It is given more than once."))
            : given[name].FirstOrDefault(value => value.Length > 0);
    }

    public T? Optional<T>(string name, Field<T> field)
        where T : struct => Text(name) is { } text ? Read(name, text, field) : null;

    public T Required<T>(string name, Field<T> field)
        where T : struct =>
        Optional(name, field) ?? throw ProblemException.BadRequest(Refused.MissingValue.At(name, "It is missing."));

    /// <summary>Call it after reading all that the route takes.</summary>
    public void RefuseOthers()
    {
        if (given.FirstOrDefault(values => !known.Contains(values.Key, StringComparer.OrdinalIgnoreCase)) is { } other)
        {
            var remedy = known is [] ? "Leave it out." : $"Use any of: {string.Join(", ", known)}.";
            throw new ProblemException(
                StatusCodes.Status400BadRequest,
                "UNKNOWN_PARAMETER",
                $"This route takes no {CsvText.Shown(other.Key)}.",
                remedy
            );
        }
    }
}
