using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>Turns an arrival into signals at an antenna: its sender's waveform along each path.</summary>
internal sealed class ArrivalSignals(Links links, TransmitterNoise noise)
{
    private readonly Dictionary<WarningMessage, IqBuffer> _modulated = [];
    private readonly RadioPath[] _paths = new RadioPath[LinkModel.MaxPaths];
    private readonly int _blockSamples = links.Plan.Scenario.Interrupt.BlockSamples();

    /// <summary>Adds the signals of a packet, a frame or a jammer.</summary>
    public void AddSignals(Arrival arrival, int receiver, int antenna, List<Signal> signals)
    {
        Emission emission = arrival.Emission;
        double rate = links.SamplesPerNs(receiver);
        int count = links.Paths(emission, receiver, _paths, antenna);
        if (emission.Kind == TransmissionKind.Jamming)
        {
            double power = links.AtAntenna(arrival, receiver, antenna).Snr;
            signals.Add(Jamming(emission, receiver, antenna, _paths[0], power, rate));
            return;
        }

        float[]? wander = links.PhaseNoiseTurns(emission, receiver, DelayedWaveform.PhaseNoiseStep / links.BandwidthHz);
        foreach (RadioPath path in _paths.AsSpan(0, count))
        {
            double start = (emission.StartNs + path.DelayNs) * rate;
            var effect = new PathEffect(start, path.Gain, path.OffsetHz / links.BandwidthHz, path.ClockError, wander);
            signals.Add(new DelayedWaveform(WaveformOf(emission), SamplesOf(emission), effect));
        }
    }

    /// <summary>Adds the paths of an interrupt.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddInterrupt(Emission interrupt, int receiver, int antenna, InterruptMix mix)
    {
        double rate = links.SamplesPerNs(receiver);
        int count = links.Paths(interrupt, receiver, _paths, antenna);
        float[]? wander = links.PhaseNoiseTurns(interrupt, receiver, _blockSamples / links.BandwidthHz);
        foreach (RadioPath path in _paths.AsSpan(0, count))
        {
            double start = (interrupt.StartNs + path.DelayNs) * rate;
            long cut = interrupt.WasCut ? (long)((interrupt.EndNs + path.DelayNs) * rate) : Units.Never;
            mix.Add(new(interrupt.Interrupt, start, path.Gain, path.OffsetHz, path.ClockError, cut, wander));
        }
    }

    private long SamplesOf(Emission emission) =>
        (long)Math.Round((emission.EndNs - emission.StartNs) * 1e-9 * links.BandwidthHz);

    private IWaveform WaveformOf(Emission emission) =>
        emission.Waveform ??= emission.Sent is { Modulation: Modulation.Modem, Message: { } message }
        ? new StoredWaveform(noise.WithErrorVector(Modulated(message), emission), (int)SamplesOf(emission))
        : new OrdinaryWaveform(links.KeyOf(emission, Purpose.Payload), SamplesOf(emission), links.BandwidthHz);

    // A warning's replicas share their samples.
    private IqBuffer Modulated(WarningMessage message)
    {
        const int MostKept = 256;
        if (!_modulated.TryGetValue(message, out IqBuffer? samples))
        {
            if (_modulated.Count == MostKept)
            {
                _modulated.Clear();
            }

            samples = WarningPacket.Modulate(message);
            _modulated.Add(message, samples);
        }

        return samples;
    }

    private Signal Jamming(Emission emission, int receiver, int antenna, RadioPath path, double power, double rate)
    {
        FaultSpec jammer = links.EmitterOf(emission).Fault.Spec;
        long SampleAt(long sentNs) => (long)((sentNs + path.DelayNs) * rate);
        var extent = new SampleSpan(SampleAt(emission.StartNs), SampleAt(emission.EndNs));
        if (jammer.Waveform != JammerWaveform.Tone)
        {
            ulong key = Links.KeyAt(links.Plan.Key(emission.Source, Purpose.Payload, receiver), antenna);
            return new NoiseSignal(extent, key, power);
        }

        // The ISM band's samples lie to one side of zero frequency.
        double centreTurns = links.Band == Band.Ism ? 0.5 : 0;
        double turnsPerSample = ((jammer.OffsetHz + path.OffsetHz) / links.BandwidthHz) + centreTurns;
        return new ToneSignal(extent, power, path.Gain.Turns(), turnsPerSample);
    }
}
