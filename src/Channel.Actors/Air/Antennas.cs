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
    private InterruptMix? _interrupts;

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
        for (int point = 0; point < _scenario.Wifi.Count; point++)
        {
            sum += WifiPower(point, receiver, timeNs);
        }

        return sum;
    }

    /// <summary>The antenna of a receiver at which <paramref name="arrivals"/> are on the air. It is valid while they stay unchanged, and until the next is made.</summary>
    public IAntenna For(int receiver, List<Arrival> arrivals, long timeNs)
    {
        double rate = SamplesPerNs(receiver);
        List<SampleSpan> blanks = SampleSpan.Union(
            links.Blanks(receiver, arrivals).ConvertAll(blank => new SampleSpan((long)(blank.FromNs * rate), (long)Math.Ceiling(blank.UntilNs * rate))));
        return new Antenna(
            links.Plan.Key(receiver, Purpose.Noise, (int)links.Band), first => Signals(receiver, arrivals, timeNs, first), blanks, _scenario.Radio.AdcBits);
    }

    /// <summary>One arrival alone, as it is in the samples.</summary>
    public List<Signal> SignalsOf(Arrival arrival, int receiver) =>
        Signals(receiver, [arrival], arrival.StartNs, long.MinValue);

    [MethodImpl(Simd.Hot)]
    private List<Signal> Signals(int receiver, List<Arrival> arrivals, long timeNs, long firstSample)
    {
        double rate = SamplesPerNs(receiver);
        var signals = new List<Signal>();
        _interrupts?.Clear();
        Span<RadioPath> paths = stackalloc RadioPath[LinkModel.MaxPaths];
        foreach ((Emission emission, long delayNs, double snr) in CollectionsMarshal.AsSpan(arrivals))
        {
            if (emission.Source == receiver || (emission.EndNs + delayNs + LongestEchoNs) * rate < firstSample)
            {
                continue;
            }

            int count = links.Paths(emission, receiver, paths);
            if (emission.Kind == TransmissionKind.Jamming)
            {
                signals.Add(Jamming(emission, receiver, paths[0], snr, rate));
                continue;
            }

            bool ism = links.Band == Band.Ism;
            float[]? wander = links.PhaseNoiseTurns(emission, receiver, (ism ? _scenario.Interrupt.N : DelayedWaveform.PhaseNoiseStep) / links.BandwidthHz);
            foreach (RadioPath path in paths[..count])
            {
                double start = (emission.StartNs + path.DelayNs) * rate;
                if (ism)
                {
                    long cut = emission.WasCut ? (long)((emission.EndNs + path.DelayNs) * rate) : Units.Never;
                    _interrupts ??= new(InterruptSignal.Of(_scenario.Interrupt.N, _scenario.Interrupt.Q));
                    _interrupts.Add(new(emission.Interrupt, start, path.Gain, path.OffsetHz, path.ClockError, cut, wander));
                }
                else
                {
                    signals.Add(new DelayedWaveform(
                        WaveformOf(emission), SamplesOf(emission), new(start, path.Gain, path.OffsetHz / links.BandwidthHz, path.ClockError, wander)));
                }
            }
        }

        if (_interrupts is { IsEmpty: false })
        {
            signals.Add(_interrupts);
        }

        for (int point = 0; point < (links.Band == Band.Ism ? _scenario.Wifi.Count : 0); point++)
        {
            if (WifiPower(point, receiver, timeNs) is > 1e-3 and var power)
            {
                signals.Add(new WifiSignal(links.Plan.Key(-1 - point, Purpose.Payload), power, _scenario.Wifi[point].CentreMhz * 1e6));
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
        ? new StoredWaveform(Modulated(message), (int)SamplesOf(emission))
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

    private Signal Jamming(Emission emission, int receiver, RadioPath path, double power, double rate)
    {
        FaultSpec jammer = links.EmitterOf(emission).Fault.Spec;
        var extent = new SampleSpan((long)((emission.StartNs + path.DelayNs) * rate), (long)((emission.EndNs + path.DelayNs) * rate));
        if (jammer.Waveform != JammerWaveform.Tone)
        {
            return new NoiseSignal(extent, links.Plan.Key(emission.Source, Purpose.Payload, receiver), power);
        }

        double turnsPerSample = ((jammer.OffsetHz + path.OffsetHz) / links.BandwidthHz) + (links.Band == Band.Ism ? 0.5 : 0);
        return new ToneSignal(extent, power, path.Gain.Turns(), turnsPerSample);
    }
}
