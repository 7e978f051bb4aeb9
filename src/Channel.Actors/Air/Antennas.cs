using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>Turns what reaches a receiver into an antenna: the one place where descriptions become samples.</summary>
internal sealed class Antennas
{
    private readonly Links _links;
    private readonly Scenario _scenario;
    private readonly TransmitterNoise _noise;
    private readonly ArrivalSignals _signals;
    private readonly InterruptMix?[] _interrupts;
    private readonly GainControl? _gain;
    private readonly int _accessPoints;

    public Antennas(Links links)
    {
        _links = links;
        _scenario = links.Plan.Scenario;
        _noise = new TransmitterNoise(links);
        _signals = new ArrivalSignals(links, _noise);
        _interrupts = new InterruptMix[links.Antennas];
        _gain = GainControl.Of(_scenario.Radio, links.BandwidthHz);
        LeastSnr = Units.FromDb(links.Band == Band.Ism ? -70 : -35);

        // Wi-Fi stays within the ISM band.
        bool isIsm = links.Band == Band.Ism && _scenario.Interrupt.Band == InterruptBand.Ism;
        _accessPoints = isIsm ? _scenario.Wifi.Count : 0;
    }

    /// <summary>
    /// Weaker signals are left out. The correlator gains 48 dB and a thousand relays add 30, so the ISM band needs the
    /// lower limit.
    /// </summary>
    public double LeastSnr { get; }

    /// <inheritdoc cref="Links.SamplesPerNs"/>
    public double SamplesPerNs(int receiver) => _links.SamplesPerNs(receiver);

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
        SampleSpan SamplesOf(Interval time) => new((long)(time.FromNs * rate), (long)Math.Ceiling(time.UntilNs * rate));
        List<SampleSpan> blanks = SampleSpan.Union(_links.Blanks(receiver, arrivals).ConvertAll(SamplesOf));
        Antenna Make(int antenna, Antenna? second)
        {
            ulong noiseKey = Links.KeyAt(_links.Plan.Key(receiver, Purpose.Noise, (int)_links.Band), antenna);
            var feed = new AntennaFeed(
                _signals,
                (receiver, antenna),
                rate,
                arrivals,
                InterruptsAt(antenna),
                Noises(receiver, antenna, arrivals, timeNs));
            return new Antenna(noiseKey, feed.In, blanks, _scenario.Radio.AdcBits)
            {
                Second = second,
                Gain = _gain,
            };
        }

        return Make(0, _links.Antennas == 2 ? Make(1, second: null) : null);
    }

    /// <summary>One packet alone, as it is in the samples.</summary>
    public List<Signal> SignalsOf(Arrival packet, int receiver, int antenna)
    {
        List<Signal> signals = [];
        _signals.AddSignals(packet, receiver, antenna, signals);
        return signals;
    }

    private InterruptMix? InterruptsAt(int antenna) =>
        _links.Band == Band.Ism ? _interrupts[antenna] ??= new(DetectorSettings.Of(_scenario).Signal) : null;

    private List<Signal> Noises(int receiver, int antenna, List<Arrival> arrivals, long timeNs)
    {
        List<Signal> signals = [];
        if (_links.Neighbours is not null)
        {
            _noise.AddLeakage(receiver, antenna, arrivals, signals);
        }

        if (_links.Band == Band.Ism && _scenario.Radio.EvmDb is not null)
        {
            signals.Add(_noise.ErrorVectorsOfInterrupts(receiver, antenna, arrivals));
        }

        for (int point = 0; point < _accessPoints; point++)
        {
            if (WifiPower(point, receiver, timeNs) is > 1e-3 and var power)
            {
                ulong key = Links.KeyAt(_links.Plan.Key(-1 - point, Purpose.Payload), antenna);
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
        double gain = _links.Model.PowerGain(from, _links.NodeOf(receiver, heldNs), heldNs, _links.CarrierHz);
        return Units.FromDb(wifi.TxPowerDbm) * gain / _links.NoiseMw;
    }
}
