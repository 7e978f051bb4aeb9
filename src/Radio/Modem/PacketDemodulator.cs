using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>Synchronises, equalises and decodes the packet that a <see cref="PacketFinder"/> pointed at.</summary>
internal sealed class PacketDemodulator(double maxTurnsPerSample, double leastPreambleSinr)
{
    /// <summary>Where in a symbol its transform starts.</summary>
    public const int TransformOffset = PrefixSamples - BackOffSamples;

    /// <summary>An offset this far beyond the range searched, a quarter of a subcarrier, leaks too much to decode.</summary>
    public const double ToleratedTurnsPerSample = 0.25 / TransformSize;

    /// <summary>
    /// Below this the leakage between subcarriers is under −25 dB, and the pilots alone follow the phase.
    /// </summary>
    public const double NegligibleTurnsPerSample = 0.03 / TransformSize;

    // Each transform starts this far inside the prefix, clear of the next symbol's filter ringing.
    private const int BackOffSamples = 8;

    // What a typical soft value of the quieter symbol is scaled to. A collision's larger ones are clipped.
    private const double TypicalSoft = 14;

    private readonly IqBuffer _packet = new(Samples);
    private readonly Complex[] _channel = new Complex[UsedSubcarriers];
    private readonly Complex[] _matched = new Complex[UsedSubcarriers];
    private readonly double[] _soft = new double[WarningCodec.ChannelBits];
    private readonly short[] _quantised = new short[WarningCodec.ChannelBits];
    private readonly Complex[] _reference = [.. Enumerable.Range(0, UsedSubcarriers).Select(used =>
        Complex.Conjugate(Training[used]) * BackOffPhase(used))];

    // Works on the other antenna's samples, up to the matched values.
    private PacketDemodulator? _second;

    // With two antennas, each counts by the inverse of the noise that its preamble showed.
    private double _weight;

    /// <summary>The message if it passes its checksum, and a finer estimate of the carrier offset.</summary>
    /// <remarks><paramref name="atSecond"/> is the packet at another antenna, for maximum-ratio combining.</remarks>
    [MethodImpl(Simd.Hot)]
    public (WarningMessage? Message, double TurnsPerSample) Demodulate(
        Iq samples, double coarseTurnsPerSample, Iq atSecond = default)
    {
        bool combines = atSecond.Length > 0;
        _second = combines ? _second ?? new PacketDemodulator(maxTurnsPerSample, leastPreambleSinr) : null;
        bool correctsOffset = maxTurnsPerSample > NegligibleTurnsPerSample;
        double offset = correctsOffset ? OffsetFromPrefixes(samples, atSecond, coarseTurnsPerSample) : 0;
        double preambleSinr = EstimateChannel(samples, offset, combines);
        preambleSinr += _second?.EstimateChannel(atSecond, offset, combines) ?? 0;
        if (preambleSinr < leastPreambleSinr)
        {
            return (null, offset);
        }

        (double firstTurns, double firstSize) = Equalise(0);
        (double secondTurns, double secondSize) = Equalise(1);
        double scale = TypicalSoft / Math.Max(double.Epsilon, Math.Min(firstSize, secondSize));
        for (int bit = 0; bit < _soft.Length; bit++)
        {
            _quantised[bit] = (short)Math.Clamp(Math.Round(_soft[bit] * scale), -ConvolutionalCode.MaxSoft, ConvolutionalCode.MaxSoft);
        }

        double drift = firstTurns + Simd.Wrap(secondTurns - firstTurns);
        return (WarningCodec.Decode(_quantised), Math.Clamp(offset + (drift / (2 * SymbolSamples)), -maxTurnsPerSample, maxTurnsPerSample));
    }

    private static Complex BackOffPhase(int used) => IqMath.FromTurns((double)Bin(used) * BackOffSamples / TransformSize);

    // A prefix repeats 128 samples later, turned by the offset. Each of the three counts by how well it repeats, so
    // one that a collision has spoiled counts for little.
    private static Complex PrefixTurn(Iq samples)
    {
        Complex sum = 0;
        for (int start = 0; start < samples.Length; start += SymbolSamples)
        {
            Iq prefix = samples.Slice(start, PrefixSamples), copy = samples.Slice(start + TransformSize, PrefixSamples);
            Complex likeness = 2 * IqMath.Correlate(copy, prefix) / (1 + IqMath.Energy(prefix) + IqMath.Energy(copy));
            sum += likeness / (1.02 - likeness.Norm());
        }

        return sum;
    }

    private double OffsetFromPrefixes(Iq samples, Iq atSecond, double coarse)
    {
        Complex sum = PrefixTurn(samples) + PrefixTurn(atSecond);
        double fine = coarse + ((sum * IqMath.FromTurns(-coarse * TransformSize)).Turns() / TransformSize);
        return Math.Clamp(fine, -maxTurnsPerSample, maxTurnsPerSample);
    }

    // Returns the preamble's SINR.
    [MethodImpl(Simd.Hot)]
    private double EstimateChannel(Iq samples, double offset, bool combines)
    {
        IqMath.Rotate(samples, -offset, _packet.All);
        Iq preamble = TransformSymbol(0);
        int[] positions = Positions;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            var value = new Complex(preamble.Re[positions[used]], preamble.Im[positions[used]]);
            _channel[used] = value.Times(_reference[used]);
        }

        if (!combines)
        {
            return ChannelEstimator.Smooth(_channel);
        }

        double sinr = ChannelEstimator.Smooth(_channel, out double noiseEnergy);
        _weight = 1 / (1 + noiseEnergy);
        return sinr;
    }

    // Multiplies each subcarrier of a data symbol by the conjugate of its channel.
    [MethodImpl(Simd.Hot)]
    private void Match(int symbol)
    {
        Iq received = TransformSymbol(1 + symbol);
        (int[] positions, Complex[] training) = (Positions, Training);
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            var value = new Complex(received.Re[positions[used]], received.Im[positions[used]]);
            Complex backOff = _reference[used].Times(training[used]);
            _matched[used] = value.Times(Complex.Conjugate(_channel[used])).Times(backOff);
        }
    }

    private Iq TransformSymbol(int symbol)
    {
        Iq body = _packet.Slice((symbol * SymbolSamples) + TransformOffset, TransformSize);
        Transform.Forward(body);
        return body;
    }

    // Writes one symbol's soft values, weighted by the channel as for even noise, and returns its common phase and their mean size.
    [MethodImpl(Simd.Hot)]
    private (double Turns, double MeanSoft) Equalise(int symbol)
    {
        Match(symbol);
        if (_second is not null)
        {
            _second.Match(symbol);
            for (int used = 0; used < UsedSubcarriers; used++)
            {
                _matched[used] = (_matched[used] * _weight) + (_second._matched[used] * _second._weight);
            }
        }

        Complex[] training = Training;
        Complex pilots = 0;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            pilots += IsPilot(used) ? _matched[used].Times(Complex.Conjugate(training[used])) : 0;
        }

        // The pilots give the phase roughly, and the decisions that it allows give it finely.
        Complex rough = IqMath.FromTurns(-pilots.Turns()), agreement = pilots;
        for (int used = 0; used < UsedSubcarriers; used++)
        {
            if (!IsPilot(used))
            {
                Complex z = _matched[used].Times(rough);
                agreement += _matched[used].Times(new(Math.CopySign(Math.Sqrt(0.5), z.Real), -Math.CopySign(Math.Sqrt(0.5), z.Imaginary)));
            }
        }

        Complex turn = IqMath.FromTurns(-agreement.Turns());
        double total = 0;
        for (int used = 0, bit = symbol * _soft.Length / DataSymbols; used < UsedSubcarriers; used++)
        {
            if (!IsPilot(used))
            {
                Complex z = _matched[used].Times(turn);
                (_soft[bit++], _soft[bit++]) = (z.Real, z.Imaginary);
                total += Math.Abs(z.Real) + Math.Abs(z.Imaginary);
            }
        }

        return (agreement.Turns(), total * DataSymbols / _soft.Length);
    }
}
