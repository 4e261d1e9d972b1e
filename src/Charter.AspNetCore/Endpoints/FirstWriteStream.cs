namespace Charter.Endpoints;

/// <summary>A response body that calls back once, before anything reaches the stream under it.</summary>
internal sealed class FirstWriteStream(Stream inner, Action beforeFirstWrite) : Stream
{
    private bool _hasCalled;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Flush() => Ready().Flush();

    public override Task FlushAsync(CancellationToken cancellationToken) => Ready().FlushAsync(cancellationToken);

    public override void Write(byte[] buffer, int offset, int count) => Ready().Write(buffer, offset, count);

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Ready().WriteAsync(buffer, offset, count, cancellationToken);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        Ready().WriteAsync(buffer, cancellationToken);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private Stream Ready()
    {
        if (!_hasCalled)
        {
            _hasCalled = true;
            beforeFirstWrite();
        }

        return inner;
    }
}
