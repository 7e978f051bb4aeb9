using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>The data file of a recording, read a piece at a time. For integers, full scale reads as 1.</summary>
internal sealed class SigmfSamples : IRecordedSamples, IDisposable
{
    private const int PieceSamples = 1 << 14;
    private const float IntegerStep = 1f / 32768;

    private readonly SigmfRecording _recording;
    private readonly FileStream _file;
    private readonly byte[] _piece;

    private SigmfSamples(SigmfRecording recording, FileStream file)
    {
        _recording = recording;
        _file = file;
        _piece = new byte[PieceSamples * recording.Type.Bytes];
    }

    public long Count { get; private set; }

    /// <summary>Opens the file and reads it through, to refuse a damaged one before anything is reported.</summary>
    public static SigmfSamples Open(SigmfRecording recording, CancellationToken cancellation)
    {
        var samples = new SigmfSamples(recording, OpenFile(recording));
        try
        {
            samples.Count = samples.CountSamples();
            samples.CheckHash(cancellation);
            samples.CheckFinite(cancellation);
            return samples;
        }
        catch
        {
            samples.Dispose();
            throw;
        }
    }

    public void Read(long first, Iq samples)
    {
        for (int done = 0; done < samples.Length; done += PieceSamples)
        {
            Iq part = samples.Slice(done, Math.Min(PieceSamples, samples.Length - done));
            Span<byte> bytes = ReadPiece(first + done, part.Length);
            if (_recording.Type.IsFloat)
            {
                Separate(MemoryMarshal.Cast<byte, float>(bytes), part);
            }
            else
            {
                Separate(MemoryMarshal.Cast<byte, short>(bytes), part);
            }
        }
    }

    public void Dispose() => _file.Dispose();

    private static BadInputException Refusal(SigmfRecording recording, string cause) =>
        new(TerminalText.Safe($"{recording.DataPath}: {cause}"));

    private static FileStream OpenFile(SigmfRecording recording)
    {
        try
        {
            return new FileStream(recording.DataPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        }
        catch (FileNotFoundException)
        {
            throw Refusal(recording, $"there is no such file. It should hold the samples of {recording.MetaPath}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refusal(recording, $"cannot be read: {error.Message}");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Separate(ReadOnlySpan<float> values, Iq samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            samples.Re[i] = values[2 * i];
            samples.Im[i] = values[(2 * i) + 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Separate(ReadOnlySpan<short> values, Iq samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            samples.Re[i] = values[2 * i] * IntegerStep;
            samples.Im[i] = values[(2 * i) + 1] * IntegerStep;
        }
    }

    // NaN and infinity have an exponent of all ones. Such bits are the highest values of either sign.
    private static int IndexOfNonFinite(ReadOnlySpan<uint> bits)
    {
        int positive = bits.IndexOfAnyInRange(0x7F80_0000u, 0x7FFF_FFFFu);
        int negative = bits.IndexOfAnyInRange(0xFF80_0000u, 0xFFFF_FFFFu);
        return positive < 0 || negative < 0 ? Math.Max(positive, negative) : Math.Min(positive, negative);
    }

    private long CountSamples()
    {
        if (!_file.CanSeek)
        {
            throw Refusal(_recording, "is a pipe or a device. Save the samples to a file first.");
        }

        SampleType type = _recording.Type;
        long bytes = _file.Length - _recording.HeaderBytes - _recording.TrailingBytes;
        if (bytes <= 0)
        {
            throw Refusal(_recording, "is empty: it holds no samples.");
        }

        if (bytes % type.Bytes != 0)
        {
            throw Refusal(_recording, $"is truncated, or is not {type.Name}: its {bytes:N0} bytes are not a whole "
                + $"number of samples of {type.Bytes} bytes.");
        }

        long count = bytes / type.Bytes;
        if (count < _recording.LeastSamples)
        {
            throw Refusal(_recording, $"is truncated: it holds {count:N0} samples, but the captures and annotations "
                + $"of {_recording.MetaPath} cover {_recording.LeastSamples:N0}. "
                + "If it was cut on purpose, remove those.");
        }

        return count;
    }

    private void CheckHash(CancellationToken cancellation)
    {
        if (_recording.Sha512 is not { } expected)
        {
            return;
        }

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        int count;
        while ((count = _file.Read(_piece)) > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(_piece, 0, count);
        }

        if (!Convert.ToHexString(hash.GetHashAndReset()).Equals(expected.Trim(), StringComparison.OrdinalIgnoreCase))
        {
            throw Refusal(_recording, "is damaged or was changed: it does not match core:sha512 in "
                + $"{_recording.MetaPath}. If it was changed on purpose, remove that key.");
        }
    }

    private void CheckFinite(CancellationToken cancellation)
    {
        if (!_recording.Type.IsFloat)
        {
            return;
        }

        for (long first = 0; first < Count; first += PieceSamples)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<byte> bytes = ReadPiece(first, (int)Math.Min(PieceSamples, Count - first));
            int index = IndexOfNonFinite(MemoryMarshal.Cast<byte, uint>(bytes));
            if (index >= 0)
            {
                throw Refusal(_recording, $"sample {first + (index / 2):N0} is NaN or infinite. "
                    + $"The file is damaged, or is not {_recording.Type.Name}.");
            }
        }
    }

    // The values come in this processor's byte order.
    private Span<byte> ReadPiece(long first, int count)
    {
        SampleType type = _recording.Type;
        Span<byte> bytes = _piece.AsSpan(0, count * type.Bytes);
        _file.Position = _recording.HeaderBytes + (first * type.Bytes);
        if (_file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw Refusal(_recording, "was truncated while it was being read.");
        }

        bool isReversed = type.IsBigEndian == BitConverter.IsLittleEndian;
        if (isReversed && type.IsFloat)
        {
            Span<int> values = MemoryMarshal.Cast<byte, int>(bytes);
            BinaryPrimitives.ReverseEndianness(values, values);
        }
        else if (isReversed)
        {
            Span<short> values = MemoryMarshal.Cast<byte, short>(bytes);
            BinaryPrimitives.ReverseEndianness(values, values);
        }

        return bytes;
    }
}
