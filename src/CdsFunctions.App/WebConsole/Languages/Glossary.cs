using CdsFunctions.App.Api;
using CdsFunctions.App.Requests;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.Extensions.Configuration;

namespace CdsFunctions.App.WebConsole.Languages;

/// <summary>
/// One language's words for what is declared elsewhere: columns, kinds, steps and codes. Where it has none, the declaration's
/// own English serves.
/// </summary>
public sealed class Glossary
{
    private readonly IConfiguration terms;

    /// <summary>Its terms are in every resource whose name ends so, in the app or beside the kinds and the reports.</summary>
    internal Glossary(string ending)
    {
        var files = new ConfigurationBuilder();
        foreach (var assembly in new[] { typeof(Glossary).Assembly, typeof(Report).Assembly })
        {
            foreach (
                var name in assembly
                    .GetManifestResourceNames()
                    .Where(name => name.EndsWith(ending, StringComparison.Ordinal))
            )
            {
                files.AddIniStream(assembly.GetManifestResourceStream(name)!);
            }
        }

        terms = files.Build();
    }

    public string? Find(string section, string key) => terms[$"{section}:{key}"]?.Replace('\'', '’');

    public string Column(string name) => Find("columns", name) ?? Capitalised(name.Replace('_', ' '));

    public string Word(string word) => Find("words", word) ?? word.Replace('-', ' ');

    public string Title(Report report) => Find("titles", report.Code) ?? report.Title;

    public string About(FileKind kind) => Find("kinds", kind.Name) ?? kind.Options.About;

    public string About(FileKind kind, Column column) => Find("notes", $"{kind.Name}.{column.Name}") ?? column.About;

    public string About(Operation operation) => Find("routes", operation.Function) ?? operation.Summary;

    public string About(Parameter parameter) => Find("parameters", parameter.About) ?? parameter.About;

    public string About(Step step) => Find("steps", StepKey(step)) ?? step.About;

    /// <summary>Steps that are repeated through the day share a key.</summary>
    public static string StepKey(Step step) => step.Name.TrimEnd("0123456789:".ToCharArray());

    public static string Capitalised(string text) =>
        text is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : text;
}
