namespace CdsFunctions.Formats.Csv;

/// <summary>
/// A stream that counts the bytes read from it. It returns the bytes that were read ahead, and then the rest of an
/// inner stream. It leaves the inner stream open.
/// </summary>
/// <param name="check">
/// Called after each read with the total number of bytes so far. It enforces a limit by throwing.
/// </param>
public sealed class MeteredStream(ReadOnlyMemory<byte> ahead, Stream rest, Action<long> check) : Stream
{
    private long total;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => total;
        set => throw new NotSupportedException();
    }

    public override async ValueTask<int> ReadAsync(
        Memory<byte> buffer,
        CancellationToken cancellationToken = default
    ) => Count(total < ahead.Length ? CopyAhead(buffer.Span) : await rest.ReadAsync(buffer, cancellationToken));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(byte[] buffer, int offset, int count) =>
        Count(total < ahead.Length ? CopyAhead(buffer.AsSpan(offset, count)) : rest.Read(buffer, offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int CopyAhead(Span<byte> buffer)
    {
        var length = Math.Min(buffer.Length, ahead.Length - (int)total);
        ahead.Span.Slice((int)total, length).CopyTo(buffer);
        return length;
    }

    private int Count(int read)
    {
        check(total += read);
        return read;
    }
}
