using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Radio;

/// <summary>
/// One stretch of a recording, as an antenna whose sample 0 is the start of the stretch. Receivers compare a signal
/// with the energy around it, so they need no noise floor, only a level that suits single precision.
/// </summary>
internal sealed class RecordedStretch : IAntenna
{
    private const int SegmentSamples = 128;

    // The modem takes a power under 1 for silence, and much above this its transforms' rounding would reach that.
    private const int PeakExponent = 15;
    private const float ClipLevel = 16 << PeakExponent;

    // With fewer segments, one packet would decide the median.
    private const int LeastSegmentsForDc = 16;

    private readonly IRecordedSamples _recording;
    private readonly IqBuffer _samples;
    private readonly float[] _means;

    /// <param name="recording">It counts as zero before its start and after its end.</param>
    /// <param name="length">A multiple of 128.</param>
    public RecordedStretch(IRecordedSamples recording, int length)
    {
        _recording = recording;
        _samples = new IqBuffer(length);
        _means = new float[length / SegmentSamples];
    }

    public int Length => _samples.Length;

    /// <summary>The factor by which the recording's samples were multiplied.</summary>
    public double Gain { get; private set; }

    /// <summary>Moves what is read by half the sample rate, from the middle of the ISM band to its edge.</summary>
    public bool NegatesOddSamples { get; set; }

    public IReadOnlyList<SampleSpan> Blanks => [];

    /// <summary>Takes the stretch from a sample of the recording on. Returns false if it is silent.</summary>
    public bool Load(long origin)
    {
        int first = (int)Math.Clamp(-origin, 0, Length);
        int end = (int)Math.Clamp(_recording.Count - origin, first, Length);
        Iq recorded = _samples.Slice(first, end - first);
        _samples.Slice(0, first).Clear();
        _samples.Slice(end, Length - end).Clear();
        _recording.Read(origin + first, recorded);

        float peak = LastingPeak();
        if (peak == 0)
        {
            return false;
        }

        float gain = MathF.ScaleB(1, Math.Min(PeakExponent - MathF.ILogB(peak), 127));
        Gain = gain;
        Scale(_samples.All.Re, gain);
        Scale(_samples.All.Im, gain);
        RemoveDc(recorded.Re);
        RemoveDc(recorded.Im);
        return true;
    }

    /// <summary>Unlike other antennas it reads from any sample, aligned or not.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Read(long first, Iq samples)
    {
        long from = Math.Max(first, 0);
        int count = (int)(Math.Min(first + samples.Length, Length) - from);
        if (count < samples.Length)
        {
            samples.Clear();
        }

        if (count <= 0)
        {
            return false;
        }

        _samples.Slice((int)from, count).CopyTo(samples.Slice((int)(from - first), count));
        if (NegatesOddSamples)
        {
            for (int i = long.IsEvenInteger(first) ? 1 : 0; i < samples.Length; i += 2)
            {
                samples.Re[i] = -samples.Re[i];
                samples.Im[i] = -samples.Im[i];
            }
        }

        return true;
    }

    private static Span<Vector<float>> VectorsOf(Span<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(Simd.Hot)]
    private static float PeakOf(Span<float> values)
    {
        Vector<float> peaks = default;
        foreach (Vector<float> vector in VectorsOf(values))
        {
            peaks = Vector.MaxNative(peaks, Vector.Abs(vector));
        }

        float peak = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            peak = Math.Max(peak, peaks[lane]);
        }

        return peak;
    }

    [MethodImpl(Simd.Hot)]
    private static void Scale(Span<float> values, float gain)
    {
        var limit = new Vector<float>(ClipLevel);
        foreach (ref Vector<float> vector in VectorsOf(values))
        {
            vector = Vector.ClampNative(vector * gain, -limit, limit);
        }
    }

    // The highest level that three segments in a row reach. A packet spans that many, and a spike does not.
    [MethodImpl(Simd.Hot)]
    private float LastingPeak()
    {
        float lasting = 0;
        float last = 0;
        float beforeLast = 0;
        for (int start = 0; start < Length; start += SegmentSamples)
        {
            Iq segment = _samples.Slice(start, SegmentSamples);
            float peak = Math.Max(PeakOf(segment.Re), PeakOf(segment.Im));
            lasting = Math.Max(lasting, Math.Min(peak, Math.Min(last, beforeLast)));
            beforeLast = last;
            last = peak;
        }

        return lasting;
    }

    // Many radios leave a constant in their samples. It is taken as the median of the segments' means, because the
    // plain mean would spread a strong packet's share over a weak one.
    [MethodImpl(Simd.Hot)]
    private void RemoveDc(Span<float> values)
    {
        Span<float> means = _means.AsSpan(0, values.Length / SegmentSamples);
        if (means.Length < LeastSegmentsForDc)
        {
            return;
        }

        for (int segment = 0; segment < means.Length; segment++)
        {
            Vector<float> sums = default;
            foreach (Vector<float> vector in VectorsOf(values.Slice(segment * SegmentSamples, SegmentSamples)))
            {
                sums += vector;
            }

            means[segment] = Vector.Sum(sums) / SegmentSamples;
        }

        means.Sort();
        float dc = means[means.Length / 2];
        foreach (ref float value in values)
        {
            value -= dc;
        }
    }
}
