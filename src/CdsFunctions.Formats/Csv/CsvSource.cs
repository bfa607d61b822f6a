using System.Buffers;
using System.Text;

namespace CdsFunctions.Formats.Csv;

/// <summary>A fault that makes the rest of a file impossible to read, so that none of it may be applied.</summary>
internal sealed class UnreadableFileException(params IReadOnlyList<Refusal> refusals) : Exception(refusals[0].Message)
{
    public IReadOnlyList<Refusal> Refusals => refusals;
}

/// <summary>Whole records of a file, in a pooled buffer.</summary>
internal sealed record CsvBlock(byte[] Text, int Start, int End, int FirstLine) : IDisposable
{
    public CsvCursor Cursor(byte separator) => new(Text, Start, End, separator, FirstLine);

    public void Dispose() => ArrayPool<byte>.Shared.Return(Text);
}

/// <summary>
/// Reads a file as UTF-8, in blocks that end where a record ends. Memory does not grow with the file.
/// </summary>
internal sealed class CsvSource
{
    private const int BlockBytes = 8 << 20;

    private readonly Stream stream;
    private byte[] buffer;
    private int start;
    private int end;
    private int line = 1;
    private bool exhausted;

    private CsvSource(Stream stream, byte[] buffer, int filled)
    {
        this.stream = stream;
        this.buffer = buffer;
        end = filled;
        exhausted = filled < BlockBytes;
        start = buffer.AsSpan(0, filled).StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
    }

    /// <summary>The text that has been read and not yet handed out.</summary>
    public ReadOnlySpan<byte> Waiting => buffer.AsSpan(start..end);

    public static async Task<CsvSource> OpenAsync(Stream stream)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        var filled = await FillAsync(stream, buffer, 0);
        if (Utf16Of(buffer.AsSpan(0, filled)) is { } utf16)
        {
            // Spreadsheets write UTF-16 and are small, so the simple way will do.
            var whole = new MemoryStream();
            whole.Write(buffer, 0, filled);
            await stream.CopyToAsync(whole);
            whole.Position = 0;
            stream = Encoding.CreateTranscodingStream(whole, utf16, Encoding.UTF8);
            filled = await FillAsync(stream, buffer, 0);
        }

        return OtherFormat(buffer.AsSpan(0, filled)) is { } format
            ? throw new UnreadableFileException(Refused.NotCsv.Because($"The file is {format}, not CSV."))
            : new CsvSource(stream, buffer, filled);
    }

    public CsvCursor Peek(byte separator) => new(buffer, start, end, separator, line);

    /// <summary>Passes over what a cursor from <see cref="Peek"/> has read.</summary>
    public void Skip(CsvCursor cursor) => (start, line) = (cursor.Position, cursor.NextLine);

    /// <summary>The next block, which the caller must dispose of, or null at the end.</summary>
    public async Task<CsvBlock?> NextAsync(byte separator)
    {
        if (buffer.Length == 0)
        {
            return null;
        }

        var block = new CsvBlock(buffer, start, exhausted ? end : EndOfLastRecord(separator), line);
        line += CsvCursor.CountLineEnds(buffer.AsSpan(block.Start..block.End));
        buffer = exhausted ? [] : ArrayPool<byte>.Shared.Rent(BlockBytes);
        if (!exhausted)
        {
            block.Text.AsSpan(block.End..end).CopyTo(buffer);
            (start, end) = (0, await FillAsync(stream, buffer, end - block.End));
            exhausted = end < BlockBytes;
        }

        return block;
    }

    private static async Task<int> FillAsync(Stream stream, byte[] buffer, int filled) =>
        filled
        + await stream.ReadAtLeastAsync(
            buffer.AsMemory(filled..BlockBytes),
            BlockBytes - filled,
            throwOnEndOfStream: false
        );

    private static Encoding? Utf16Of(ReadOnlySpan<byte> text) =>
        text switch
        {
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static string? OtherFormat(ReadOnlySpan<byte> text) =>
        text switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => "an Excel workbook or a zip archive",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel 97-2003 workbook",
            [0x1F, 0x8B, ..] => "compressed with gzip",
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..] => "a PDF",
            _ => text[..Math.Min(text.Length, 1024)].Contains((byte)0) ? "binary" : null,
        };

    private int EndOfLastRecord(byte separator)
    {
        var last = start;
        if (Waiting.Contains((byte)'"'))
        {
            for (var cursor = Peek(separator); cursor.MoveNext() && cursor.Position < end;)
            {
                last = cursor.Position;
            }
        }
        else
        {
            // The last byte is left out, since it may be the first half of a CR LF.
            last += Waiting[..^1].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            last += last > start && buffer.AsSpan(last - 1).StartsWith("\r\n"u8) ? 1 : 0;
        }

        return last > start
            ? last
            : throw new UnreadableFileException(Refused.BadQuote.Because("A row runs on for more than 8 MB.").On(line));
    }
}
