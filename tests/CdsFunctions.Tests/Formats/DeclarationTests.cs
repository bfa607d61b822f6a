using System.Reflection;
using CdsFunctions.Formats.Derivatives.Gcm;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.Extensions.Configuration;

namespace CdsFunctions.Tests.Formats;

/// <summary>
/// File kinds, reports and their French translations are declared in feature folders. These tests check that the
/// separate declarations fit together.
/// </summary>
public sealed class DeclarationTests
{
    private static readonly Assembly Formats = typeof(Report).Assembly;

    /// <summary>
    /// The trades of a what-if are parsed like a file but cannot be sent as one, so their file kind is not in
    /// <c>FileKinds.All</c>.
    /// </summary>
    [Fact]
    public void Every_declared_file_kind_is_listed_once() =>
        Problems.AssertNone(NotListedOnce([.. FileKinds.All, GcmKinds.SupposedTrades], "FileKinds.All"));

    [Fact]
    public void Every_declared_report_is_listed_once() =>
        Problems.AssertNone(NotListedOnce(ReportCatalogue.All, "ReportCatalogue.All"));

    /// <summary>
    /// The console merges all the translation files, so a second translation of a term would silently replace the
    /// first.
    /// </summary>
    [Fact]
    public void No_term_has_its_French_in_two_files()
    {
        var terms = (
            from resource in Formats.GetManifestResourceNames()
            let file = new ConfigurationBuilder().AddIniStream(Formats.GetManifestResourceStream(resource)!).Build()
            from term in file.AsEnumerable()
            where term.Value is not null
            select (term.Key, Folder: Path.GetDirectoryName(resource))
        ).ToLookup(term => term.Key, term => term.Folder, StringComparer.OrdinalIgnoreCase);

        Assert.NotEmpty(terms);
        Problems.AssertNone(
            terms.Where(term => term.Count() > 1).Select(term => $"{term.Key} is in {string.Join(" and ", term)}.")
        );
    }

    private static IEnumerable<string> NotListedOnce<T>(IReadOnlyList<T> listed, string list)
    {
        var declared = Formats
            .GetTypes()
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(field => field.FieldType.IsAssignableTo(typeof(T)))
            .ToList();

        Assert.NotEmpty(declared);
        Assert.DoesNotContain(listed, item => item is null);
        return from field in declared
               let times = listed.Count(item => ReferenceEquals(item, field.GetValue(null)))
               where times != 1
               select $"{field.DeclaringType!.Name}.{field.Name} must be in {list} once, and is there {times} times.";
    }
}
