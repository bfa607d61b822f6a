using CdsFunctions.Storage.Account;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>The folder <c>tests/houses</c>, which holds what each stored format looked like when it was released.</summary>
internal static class ReleasedFiles
{
    public static string Root => Path.Combine(Repository, "tests", "houses");

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StorageAccount.Format)];

    /// <summary>Whether <c>CDS_WRITE_HOUSE=1</c> asks for the present format's missing files to be written.</summary>
    public static bool WritesMissing => Environment.GetEnvironmentVariable("CDS_WRITE_HOUSE") is "1";

    public static string FolderOf(int format) => Path.Combine(Root, $"format-{format}");

    /// <summary>Reads a format's snapshot. A missing one can be written first, but one that exists is never replaced.</summary>
    public static Snapshot ReadSnapshot(int format, string name, Snapshot present)
    {
        var path = Path.Combine(FolderOf(format), name);
        if (WritesMissing && format == StorageAccount.Format && !File.Exists(path))
        {
            Directory.CreateDirectory(FolderOf(format));
            File.WriteAllText(path, present.ToString());
        }

        return Snapshot.Parse(File.ReadAllText(path));
    }
}
