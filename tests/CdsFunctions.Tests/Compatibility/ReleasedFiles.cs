using System.Security.Cryptography;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>The folder <c>tests/houses</c>, which holds what each stored format looked like when it was released.</summary>
internal static class ReleasedFiles
{
    public const string Layout = "layout.txt";

    public static string Root => Path.Combine(Repository, "tests", "houses");

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StorageAccount.Format)];

    public static string FolderOf(int format) => Path.Combine(Root, $"format-{format}");

    /// <summary>The file that pins a format's files by hash, in the form that <c>sha256sum</c> reads.</summary>
    public static string PinsOf(int format) => Path.Combine(Root, $"format-{format}.sha256");

    public static Snapshot ReadSnapshot(int format, string name) =>
        Snapshot.Parse(File.ReadAllText(Path.Combine(FolderOf(format), name)));

    /// <summary>The lines that <see cref="PinsOf"/> would hold for the files as they are now.</summary>
    public static IEnumerable<string> Hashes(int format) =>
        Directory
            .GetFiles(FolderOf(format), "*", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Root, $"format-{format}.zip"))
            .Select(file => Path.GetRelativePath(Root, file).Replace('\\', '/'))
            .Order(StringComparer.Ordinal)
            .Select(name =>
                $"{Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Combine(Root, name))))}  {name}"
            );
}
