namespace CdsFunctions.Cli;

/// <summary>Writes a file completely or not at all.</summary>
internal static class WholeFile
{
    /// <summary>
    /// Writes to a temporary file, and then renames that file to the given path. If the write fails, any existing file
    /// is kept, and the temporary file is deleted.
    /// </summary>
    public static async Task<T> WriteAsync<T>(string path, Func<Stream, Task<T>> write)
    {
        var draft = $"{path}.part";
        var output = File.Create(draft);
        try
        {
            T result;
            await using (output)
            {
                result = await write(output);
            }

            File.Move(draft, path, overwrite: true);
            return result;
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
