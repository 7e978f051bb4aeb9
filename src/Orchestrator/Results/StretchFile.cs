using System.Diagnostics.CodeAnalysis;
using Emulation.Core;
using Microsoft.Win32.SafeHandles;

namespace Emulation.Orchestrator;

/// <summary>Where a packed stretch lies in a <see cref="StretchFile"/>.</summary>
internal readonly record struct SpilledStretch(StretchFile File, long Offset, int Bytes)
{
    public byte[] ReadPacked() => File.Read(Offset, Bytes);

    public Stretch Read() => ResultCodec.UnpackStretch(ReadPacked());
}

/// <summary>A nameless temporary file that keeps a long trial's stretches out of memory.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Results are plain values. The handle closes when the last is collected.")]
internal sealed class StretchFile
{
    private readonly Lazy<SafeFileHandle> _file = new(Create);
    private long _end;

    public SpilledStretch Add(byte[] packed)
    {
        try
        {
            RandomAccess.Write(_file.Value, packed, _end);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidOperationException(
                $"A long trial needs a temporary file, and {TerminalText.Safe(Path.GetTempPath())} is missing, full or "
                + "not writable. Set TMPDIR to another folder.");
        }

        _end += packed.Length;
        return new(this, _end - packed.Length, packed.Length);
    }

    public byte[] Read(long offset, int bytes)
    {
        byte[] packed = new byte[bytes];
        return RandomAccess.Read(_file.Value, packed, offset) == bytes
            ? packed
            : throw new IOException("A temporary file was cut short.");
    }

    // Deleted at once, so that not even a killed process leaves it behind.
    private static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return file;
    }
}
