using System.IO.Compression;

namespace Emulation.World;

/// <summary>A file's bytes, unpacked if they start like gzip. It never seeks, so a pipe will do.</summary>
internal sealed class ByteSource : IDisposable
{
    private readonly Feed _feed;
    private readonly GZipStream? _gzip;

    public ByteSource(Stream file)
    {
        byte[] magic = new byte[2];
        _feed = new(file, magic.AsMemory(0, file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false)));
        _gzip = magic is [0x1F, 0x8B] ? new(_feed, CompressionMode.Decompress) : null;
        _feed.AddsProbe = _gzip is not null;
    }

    /// <summary>Whether the gzip data turned out to stop before its end.</summary>
    public bool IsCutOff { get; private set; }

    /// <summary>Reads some bytes, or none at the end.</summary>
    public int Read(Span<byte> buffer)
    {
        if (_gzip is null)
        {
            return _feed.Read(buffer);
        }

        // GZipStream takes a cut for the end. So one byte is fed to it past the file's end: a finished stream ignores
        // that byte, while an unfinished one unpacks it, rejects it or asks for more.
        try
        {
            int count = IsCutOff ? 0 : _gzip.Read(buffer);
            IsCutOff |= _feed.ReadsPastEnd > 1 || (_feed.ReadsPastEnd == 1 && count > 0);
            return IsCutOff ? 0 : count;
        }
        catch (InvalidDataException) when (_feed.ReadsPastEnd > 0)
        {
            IsCutOff = true;
            return 0;
        }
    }

    public void Dispose()
    {
        _gzip?.Dispose();
        _feed.Dispose();
    }

    private sealed class Feed(Stream file, ReadOnlyMemory<byte> alreadyRead) : Stream
    {
        public bool AddsProbe { get; set; }

        public int ReadsPastEnd { get; private set; }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(Span<byte> buffer)
        {
            int count = alreadyRead.Length;
            alreadyRead.Span.CopyTo(buffer);
            alreadyRead = default;
            count += file.Read(buffer[count..]);
            if (count == 0 && AddsProbe && ReadsPastEnd++ == 0)
            {
                buffer[count++] = 0xFF;
            }

            return count;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override void Flush() => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
