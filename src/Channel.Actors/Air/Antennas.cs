using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>Turns what reaches a receiver into an antenna: the one place where descriptions become samples.</summary>
internal sealed class Antennas(Links links)
{
    // The latest tap that a scenario may have, and the delay filter's ringing.
    private const long LongestEchoNs = 6_000;

    private readonly Scenario _scenario = links.Plan.Scenario;
    private readonly Dictionary<WarningMessage, IqBuffer> _modulated = [];
    private readonly TransmitterNoise _noise = new(links);
    private readonly InterruptMix?[] _interrupts = new InterruptMix[links.Antennas];
    private readonly GainControl? _gain = GainControl.Of(links.Plan.Scenario.Radio, links.BandwidthHz);

    // Wi-Fi stays within the ISM band.
    private readonly int _accessPoints =
        links.Band == Band.Ism && links.Plan.Scenario.Interrupt.Band == InterruptBand.Ism
            ? links.Plan.Scenario.Wifi.Count
            : 0;

    /// <summary>
    /// Weaker signals are left out. The correlator gains 48 dB and a thousand relays add 30, so the ISM band needs the
    /// lower limit.
    /// </summary>
    public double LeastSnr { get; } = Units.FromDb(links.Band == Band.Ism ? -70 : -35);

    /// <inheritdoc cref="Links.SamplesPerNs"/>
    public double SamplesPerNs(int receiver) => links.SamplesPerNs(receiver);

    /// <summary>The total power of the Wi-Fi access points at a receiver, over thermal noise.</summary>
    public double WifiPower(int receiver, long timeNs)
    {
        double sum = 0;
        for (int point = 0; point < _accessPoints; point++)
        {
            sum += WifiPower(point, receiver, timeNs);
        }

        return sum;
    }

    /// <summary>The antenna of a receiver at which <paramref name="arrivals"/> are on the air. It is valid while they stay unchanged, and until the next is made.</summary>
    public Antenna For(int receiver, List<Arrival> arrivals, long timeNs)
    {
        double rate = SamplesPerNs(receiver);
        List<SampleSpan> blanks = SampleSpan.Union(
            links.Blanks(receiver, arrivals).ConvertAll(blank => new SampleSpan((long)(blank.FromNs * rate), (long)Math.Ceiling(blank.UntilNs * rate))));
        Antenna Make(int antenna, Antenna? second)
        {
            ulong noiseKey = Links.KeyAt(links.Plan.Key(receiver, Purpose.Noise, (int)links.Band), antenna);
            List<Signal> SignalsFrom(long first) => Signals(receiver, antenna, arrivals, timeNs, first);
            return new Antenna(noiseKey, SignalsFrom, blanks, _scenario.Radio.AdcBits)
            {
                Second = second,
                Gain = _gain,
            };
        }

        return Make(0, links.Antennas == 2 ? Make(1, second: null) : null);
    }

    /// <summary>One arrival alone, as it is in the samples.</summary>
    public List<Signal> SignalsOf(Arrival arrival, int receiver, int antenna) =>
        Signals(receiver, antenna, [arrival], arrival.StartNs, long.MinValue);

    [MethodImpl(Simd.Hot)]
    private List<Signal> Signals(int receiver, int antenna, List<Arrival> arrivals, long timeNs, long firstSample)
    {
        double rate = SamplesPerNs(receiver);
        var signals = new List<Signal>();
        ref InterruptMix? interrupts = ref _interrupts[antenna];
        interrupts?.Clear();
        Span<RadioPath> paths = stackalloc RadioPath[LinkModel.MaxPaths];
        foreach ((Emission emission, long delayNs, double snr) in CollectionsMarshal.AsSpan(arrivals))
        {
            if (emission.Source == receiver || emission.Leak is not null
                || (emission.EndNs + delayNs + LongestEchoNs) * rate < firstSample)
            {
                continue;
            }

            int count = links.Paths(emission, receiver, paths, antenna);
            if (emission.Kind == TransmissionKind.Jamming)
            {
                double power = links.AtAntenna(new Arrival(emission, delayNs, snr), receiver, antenna).Snr;
                signals.Add(Jamming(emission, receiver, antenna, paths[0], power, rate));
                continue;
            }

            bool ism = links.Band == Band.Ism;
            int wanderSamples = ism ? _scenario.Interrupt.BlockSamples() : DelayedWaveform.PhaseNoiseStep;
            float[]? wander = links.PhaseNoiseTurns(emission, receiver, wanderSamples / links.BandwidthHz);
            foreach (RadioPath path in paths[..count])
            {
                double start = (emission.StartNs + path.DelayNs) * rate;
                if (ism)
                {
                    long cut = emission.WasCut ? (long)((emission.EndNs + path.DelayNs) * rate) : Units.Never;
                    interrupts ??= new(DetectorSettings.Of(_scenario).Signal);
                    interrupts.Add(
                        new(emission.Interrupt, start, path.Gain, path.OffsetHz, path.ClockError, cut, wander));
                }
                else
                {
                    signals.Add(new DelayedWaveform(
                        WaveformOf(emission), SamplesOf(emission), new(start, path.Gain, path.OffsetHz / links.BandwidthHz, path.ClockError, wander)));
                }
            }
        }

        if (interrupts is { IsEmpty: false })
        {
            signals.Add(interrupts);
        }

        if (links.Neighbours is not null)
        {
            _noise.AddLeakage(receiver, antenna, arrivals, signals);
        }

        if (links.Band == Band.Ism && _scenario.Radio.EvmDb is not null)
        {
            signals.Add(_noise.ErrorVectorsOfInterrupts(receiver, antenna, arrivals));
        }

        for (int point = 0; point < _accessPoints; point++)
        {
            if (WifiPower(point, receiver, timeNs) is > 1e-3 and var power)
            {
                ulong key = Links.KeyAt(links.Plan.Key(-1 - point, Purpose.Payload), antenna);
                signals.Add(new WifiSignal(key, power, _scenario.Wifi[point].CentreMhz * 1e6));
            }
        }

        return signals;
    }

    private double WifiPower(int point, int receiver, long timeNs)
    {
        // Held for 10 ms at a time, so that it hardly depends on when a scan happens to begin.
        long heldNs = Math.Max(0, timeNs - (timeNs % 10_000_000));
        WifiSpec wifi = _scenario.Wifi[point];
        var from = new Node(int.MaxValue - point, new(wifi.XM, wifi.YM, 0, 0));
        return Units.FromDb(wifi.TxPowerDbm) * links.Model.PowerGain(from, links.NodeOf(receiver, heldNs), heldNs, links.CarrierHz) / links.NoiseMw;
    }

    private long SamplesOf(Emission emission) => (long)Math.Round((emission.EndNs - emission.StartNs) * 1e-9 * links.BandwidthHz);

    private IWaveform WaveformOf(Emission emission) =>
        emission.Waveform ??= emission.Sent is { Modulation: Modulation.Modem, Message: { } message }
        ? new StoredWaveform(_noise.WithErrorVector(Modulated(message), emission), (int)SamplesOf(emission))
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
        var extent = new SampleSpan((long)((emission.StartNs + path.DelayNs) * rate), (long)((emission.EndNs + path.DelayNs) * rate));
        if (jammer.Waveform != JammerWaveform.Tone)
        {
            ulong key = Links.KeyAt(links.Plan.Key(emission.Source, Purpose.Payload, receiver), antenna);
            return new NoiseSignal(extent, key, power);
        }

        double turnsPerSample = ((jammer.OffsetHz + path.OffsetHz) / links.BandwidthHz) + (links.Band == Band.Ism ? 0.5 : 0);
        return new ToneSignal(extent, power, path.Gain.Turns(), turnsPerSample);
    }
}
