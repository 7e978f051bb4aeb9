using System.Text;
using Emulation.Core;

namespace Emulation.World;

/// <summary>A user's file as a stream of text: unpacked, decoded, and with messages that name it.</summary>
internal sealed class InputText : TextReader
{
    /// <summary>The longest CSV row or XML tag.</summary>
    public const int MaxRecordChars = 4_000_000;

    private const int ChunkBytes = 1 << 16;

    private readonly ByteSource _source;
    private readonly Decoder _decoder;
    private readonly byte[] _bytes = new byte[ChunkBytes];
    private readonly char[] _chars = new char[ChunkBytes + 8];
    private int _next;
    private int _end;
    private long _lineFeeds;
    private char _last;
    private int _recordChars;

    private InputText(string path, ByteSource source)
    {
        (Path, _source) = (path, source);
        int count = ReadChunk();
        _decoder = TextEncodings.Detect(_bytes.AsSpan(0, count)).GetDecoder();
        Decode(count);
        _next = _end - _chars.AsSpan(0, _end).TrimStart('\uFEFF').Length;
        Head = new(_chars.AsSpan(_next.._end));
        if (source.IsCutOff && !Head.Contains('\n'))
        {
            IsAtEnd = true;
            throw CutOff(null);
        }
    }

    public string Path { get; }

    /// <summary>The first 64 KB or so, for telling the format.</summary>
    public string Head { get; }

    /// <summary>Whether a reader has asked for text past the end.</summary>
    public bool IsAtEnd { get; private set; }

    /// <summary>Whether some bytes were not UTF-8 and were taken for Windows-1252.</summary>
    public bool GuessedCodePage => _decoder.Fallback is WesternFallback { WasUsed: true };

    public bool IsCutOffGzip => IsAtEnd && _source.IsCutOff;

    public bool EndsInMidLine => IsAtEnd && _last is not ('\n' or '\r');

    /// <summary>The last line unpacked so far, which at the end is the file's last.</summary>
    public long LastLine => _lineFeeds + (_last == '\n' ? 0 : 1);

    /// <summary>The lines that <see cref="Skip"/> hid from the parser.</summary>
    public int SkippedLines { get; private set; }

    public static InputText Open(string path)
    {
        FileStream? file = null;
        try
        {
            file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, ChunkBytes, FileOptions.SequentialScan);
            InputText text = new(path, new(file));
            file = null;
            return text;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{path}: " + (Directory.Exists(path) ? "this is a folder, not a file."
                : File.Exists(path) ? $"the file cannot be read: {e.Message}" : "there is no such file."));
        }
        finally
        {
            file?.Dispose();
        }
    }

    public static string Quote(ReadOnlySpan<char> text) => TerminalText.Quote(new(text));

    public BadInputException Error(FormattableString cause) => new($"{Path}: {FormattableString.Invariant(cause)}");

    public BadInputException Error(long line, FormattableString cause) => new($"{Path}:{line}: {FormattableString.Invariant(cause)}");

    /// <summary>The error for a file that stops too soon, after <paramref name="lastRead"/> if that is known.</summary>
    public BadInputException CutOff(string? lastRead) => Error(
        LastLine,
        $"the file is truncated: {(IsCutOffGzip ? "its gzip data" : "it")} ends at line {LastLine}{(lastRead is null ? "" : ", " + lastRead)}.");

    public BadInputException TooLong(long line) => Error(line, $"a line or tag is longer than the limit of {MaxRecordChars:N0} characters.");

    /// <summary>Drops the first characters of <see cref="Head"/>.</summary>
    public void Skip(int count)
    {
        _next += count;
        SkippedLines = Head[..count].ReplaceLineEndings("\n").Count('\n');
    }

    /// <summary>Notes that the parser finished a row or tag. One that does not end is refused before it fills the memory.</summary>
    public void EndRecord() => _recordChars = 0;

    public override int Read(Span<char> buffer)
    {
        if (_next == _end && !IsAtEnd)
        {
            int bytes = ReadChunk();
            Decode(bytes);
            IsAtEnd = _end == 0;
        }

        if (_recordChars > MaxRecordChars)
        {
            throw TooLong(LastLine);
        }

        int count = Math.Min(buffer.Length, _end - _next);
        _chars.AsSpan(_next, count).CopyTo(buffer);
        _next += count;
        _recordChars += count;
        return count;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read()
    {
        Span<char> one = stackalloc char[1];
        return Read(one) == 1 ? one[0] : -1;
    }

    protected override void Dispose(bool disposing)
    {
        _source.Dispose();
        base.Dispose(disposing);
    }

    private int ReadChunk()
    {
        int filled = 0;
        try
        {
            while (filled < ChunkBytes && _source.Read(_bytes.AsSpan(filled)) is > 0 and var count)
            {
                filled += count;
            }

            return filled;
        }
        catch (InvalidDataException)
        {
            throw Error($"the gzip data is damaged after line {LastLine}.");
        }
        catch (IOException e)
        {
            throw Error($"the file cannot be read past line {LastLine}: {e.Message}");
        }
    }

    private void Decode(int bytes)
    {
        (_next, _end) = (0, _decoder.GetChars(_bytes.AsSpan(0, bytes), _chars, flush: bytes < ChunkBytes));
        _lineFeeds += _chars.AsSpan(0, _end).Count('\n');
        _last = _end > 0 ? _chars[_end - 1] : _last;
    }
}
