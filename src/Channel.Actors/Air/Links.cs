using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>The part of the world that one partition's channels serve: the whole map, and their own vehicles in index order.</summary>
internal sealed record Territory(Road Road, IReadOnlyList<Building> Buildings, int[] Vehicles);

/// <summary>An emission at one receiver, with its power over that of thermal noise. A vehicle's own has no power.</summary>
/// <remarks>With two antennas the power is their mean. A vehicle's own leakage does have power.</remarks>
internal readonly record struct Arrival(Emission Emission, long DelayNs, double Snr)
{
    public long StartNs => Emission.StartNs + DelayNs;

    public long EndNs => Emission.EndNs + DelayNs;

    /// <summary>Its power over the noise in the part of the band that it fills.</summary>
    public double InBandSnr => Snr / Emission.ShareOfBand;

    public long OverlapNs(long fromNs, long untilNs) => new Interval(StartNs, EndNs).OverlapNs(fromNs, untilNs);

    /// <summary>Until when a receiver feels it. Its own leaves it deaf a little longer.</summary>
    public long FeltUntilNs(int receiver) => Emission.Source == receiver ? Emission.DeafUntilNs : EndNs;
}

/// <summary>One path at one receiver, with the oscillators' part added to the propagation's.</summary>
internal readonly record struct RadioPath(double DelayNs, Complex Gain, double OffsetHz, double ClockError);

/// <summary>What becomes of an emission on its way to a receiver, on one band in one trial: propagation, faults and oscillators.</summary>
internal sealed class Links
{
    /// <summary>Nothing is followed further than light goes in this time, about 30 km.</summary>
    public const long LongestDelayNs = 100_000;

    private const double FarthestM = (LongestDelayNs - 5_000) * 1e-9 * Units.LightSpeedMps;

    // Leakage gets no correlation gain, so in any band it counts only from 35 dB under the noise.
    private const double LeastLeakageSnr = 3e-4;

    private readonly SignalPath[] _paths = new SignalPath[LinkModel.MaxPaths];
    private readonly Dictionary<double, double> _ranges = [];
    private readonly LinkModel? _secondModel;

    // A crowd has a million links, so what holds for all of them is settled once.
    private readonly bool _clocksAgree;
    private readonly bool _isPlain;
    private (double Ratio, double RangeM) _lastRange = (double.NaN, 0);
    private ModemLinks? _modem;

    public Links(Territory territory, TrialPlan plan, Band band)
    {
        (Road, Plan, Band) = (territory.Road, plan, band);
        Scenario scenario = plan.Scenario;
        Warnings = new(plan);
        Slots = band == Band.Ism ? null : plan.UseOf(band).Waveform as SlotWaveform;
        Model = new(scenario.Propagation, Road, territory.Buildings, scenario.Seed, plan.Trial, scenario.Parts.Effects);
        Antennas = band == Band.Ism || plan.UseOf(band).Waveform is ModemWaveform ? scenario.Radio.Antennas : 1;
        if (Antennas == 2)
        {
            _secondModel = new LinkModel(
                scenario.Propagation, Road, territory.Buildings, scenario.Seed, plan.Trial, scenario.Parts.Effects,
                antenna: 1);
        }

        Neighbours = scenario.BandsInteract() ? new Neighbours(scenario, band) : null;
        TurnaroundNs = scenario.TurnaroundNs();
        Clock = new InterruptClock(scenario.Interrupt.Band.SamplesPerNs());
        CarrierHz = band switch
        {
            Band.Ism => InterruptSignal.CarrierHzOf(scenario.Interrupt.Band),
            Band.Service => WarningPacket.CarrierHz,
            _ => 5.89e9,
        };
        BandwidthHz = Slots?.SubChannels * Slots?.SubChannelHz ?? band switch
        {
            Band.Ism => InterruptSignal.SampleRateHzOf(scenario.Interrupt.Band),
            Band.Service => scenario.Access.BandwidthMhz * 1e6,
            _ => 10e6,
        };
        NoiseMw = Units.NoiseMw(BandwidthHz, scenario.Radio.NoiseFigureDb);
        _isPlain = Neighbours is null && Antennas == 1;
        _clocksAgree = plan.Faults.All.Count == 0 && scenario.Radio.OscillatorPpm == 0;
    }

    public Road Road { get; }

    public TrialPlan Plan { get; }

    public Band Band { get; }

    public WarningBook Warnings { get; }

    /// <summary>The scheme's waveform, if it divides this band into sub-channels.</summary>
    public SlotWaveform? Slots { get; }

    public LinkModel Model { get; }

    /// <summary>The frequency for propagation. A band plan leaves it alone, to keep the fading.</summary>
    public double CarrierHz { get; }

    /// <summary>The middle of the band.</summary>
    public double CentreHz => Neighbours?.Passband.CentreHz ?? CarrierHz;

    /// <summary>Null unless the bands interact.</summary>
    public Neighbours? Neighbours { get; }

    /// <summary>How many the detector or the modem has. Frames, slots and carrier sensing use the first.</summary>
    public int Antennas { get; }

    public long TurnaroundNs { get; }

    public InterruptClock Clock { get; }

    public double BandwidthHz { get; }

    public double NoiseMw { get; }

    public ModemLinks Modem => _modem ??= new(this);

    /// <summary>The key of a random stream's twin at one of a receiver's antennas.</summary>
    public static ulong KeyAt(ulong key, int antenna) => antenna == 0 ? key : RandomStream.Derive(key, -antenna - 1);

    /// <summary>
    /// A receiver's sample clock. Replicas drift against it by samples over a window; on the ISM band only the drift
    /// within one signal matters, and each arrival carries that.
    /// </summary>
    public double SamplesPerNs(int receiver) =>
        BandwidthHz * 1e-9 * (Band == Band.Ism ? 1 : 1 + Plan.OscillatorError(receiver));

    public Emitter EmitterOf(Emission emission) => Plan.Faults.Emitters[emission.Source - Road.Count];

    public Node NodeOf(int index, long timeNs)
    {
        if (index < Road.Count)
        {
            return new(index, Road.PoseAt(index, timeNs));
        }

        (PlannedFault fault, int? host) = Plan.Faults.Emitters[index - Road.Count];
        return new(index, host is { } vehicle ? Road.PoseAt(vehicle, timeNs) : new(fault.Spec.XM ?? 0, fault.Spec.YM ?? 0, 0, 0));
    }

    /// <summary>How far an emission can arrive with a given power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RangeM(Emission emission, double leastMw)
    {
        double ratio = emission.PowerMw / leastMw;
        return ratio == _lastRange.Ratio ? _lastRange.RangeM : LookUpRangeM(ratio);
    }

    /// <summary>The emission at a receiver, unless it is out of range or arrives with less than <paramref name="leastSnr"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(Emission emission, int receiver, double leastSnr, out Arrival arrival) => _isPlain
        ? ReachesOneAntenna(emission, receiver, leastSnr, out arrival)
        : ReachesAny(emission, receiver, leastSnr, _secondModel, out arrival);

    /// <summary>The same at the first antenna alone, which is the one that senses the carrier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSensed(Emission emission, int receiver, double leastSnr, out Arrival arrival) => _isPlain
        ? ReachesOneAntenna(emission, receiver, leastSnr, out arrival)
        : ReachesAny(emission, receiver, leastSnr, second: null, out arrival);

    /// <summary>The emission at a receiver, however faint. One that is out of range has no power.</summary>
    public Arrival AtAnyLevel(Emission emission, int receiver)
    {
        Reaches(emission, receiver, double.Epsilon, out Arrival arrival);
        return arrival;
    }

    /// <summary>An arrival with the power that it has at one of the receiver's antennas.</summary>
    public Arrival AtAntenna(Arrival arrival, int receiver, int antenna)
    {
        Emission emission = arrival.Emission;
        if (_secondModel is not { Fades: true } || emission.Source == receiver)
        {
            return arrival;
        }

        Node to = NodeOf(receiver, emission.StartNs);
        double gain = ModelOf(antenna).PowerGain(emission.From, to, emission.StartNs, CarrierHz);
        return arrival with { Snr = emission.PowerMw * gain * LinkShare(emission, receiver) / NoiseMw };
    }

    /// <summary>Replaces <paramref name="arrivals"/> with what reaches a receiver during a time, its own emissions included.</summary>
    [MethodImpl(Simd.Hot)]
    public void Collect(Airspace air, int receiver, long fromNs, long untilNs, double leastSnr, List<Arrival> arrivals)
    {
        arrivals.Clear();
        foreach (Emission emission in air.Around(fromNs, untilNs))
        {
            if (emission.EndNs + LongestDelayNs > fromNs
                && Reaches(emission, receiver, leastSnr, out Arrival arrival)
                && (arrival.OverlapNs(fromNs, untilNs) > 0
                    || (arrival.StartNs < untilNs && TurnaroundNs > 0 && arrival.FeltUntilNs(receiver) > fromNs)))
            {
                arrivals.Add(arrival);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LinkShare(Emission emission, int receiver) => Plan.Faults.LinkShare(emission.Source, receiver, Band, emission.StartNs);

    /// <summary>How much faster the sender's oscillator runs than the receiver's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ClockError(Emission emission, int receiver) =>
        _clocksAgree ? 0 : Plan.ClockError(emission.Source, emission.StartNs) - Plan.ClockError(receiver, emission.StartNs);

    /// <summary>A key for what is random about one emission. It goes by the start, which faults elsewhere do not move.</summary>
    public ulong KeyOf(Emission emission, Purpose purpose) => Plan.Key(emission.Source, purpose, emission.StartNs);

    /// <summary>Writes the paths to a receiver, with amplitudes over thermal noise, and returns their number.</summary>
    [MethodImpl(Simd.Hot)]
    public int Paths(Emission emission, int receiver, Span<RadioPath> paths, int antenna = 0)
    {
        Node to = NodeOf(receiver, emission.StartNs);
        int count = ModelOf(antenna).Paths(emission.From, to, emission.StartNs, CarrierHz, _paths);

        // Free-running oscillators have no common phase from one transmission to the next.
        double turns = new RandomStream(RandomStream.Derive(KeyOf(emission, Purpose.CarrierPhase), receiver)).NextDouble();
        Complex scale = Math.Sqrt(emission.PowerMw * LinkShare(emission, receiver) / NoiseMw) * IqMath.FromTurns(turns);
        double clockError = ClockError(emission, receiver);
        for (int i = 0; i < count; i++)
        {
            paths[i] = new(_paths[i].DelayS * 1e9, _paths[i].Gain.Times(scale), _paths[i].DopplerHz + (clockError * CarrierHz), clockError);
        }

        return count;
    }

    /// <summary>Both oscillators' phase noise during an emission, at even steps, or null if they have none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float[]? PhaseNoiseTurns(Emission emission, int receiver, double stepS) => Plan.Scenario.Radio.PhaseNoiseHz is > 0 and var linewidthHz
        ? PhaseNoise.Walk(
            RandomStream.Derive(KeyOf(emission, Purpose.PhaseNoise), receiver), 2 * linewidthHz, stepS, 2 + (int)((emission.Sent.EndNs - emission.StartNs) * 1e-9 / stepS))
        : null;

    /// <summary>When a receiver is blank: during its own emissions among <paramref name="arrivals"/>, and for faults.</summary>
    public List<Interval> Blanks(int receiver, List<Arrival> arrivals)
    {
        var blanks = new List<Interval>();
        Plan.Faults.AddOutages(receiver, Band, blanks);
        long deafUntilNs = -Units.Never;
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.Deafens(receiver))
            {
                // The next transmission may begin before the radio has turned around, and no time may count twice.
                blanks.Add(new(Math.Max(arrival.StartNs, deafUntilNs), arrival.Emission.DeafUntilNs));
                deafUntilNs = arrival.Emission.DeafUntilNs;
            }
        }

        return blanks;
    }

    [MethodImpl(Simd.Inline)]
    private bool ReachesOneAntenna(Emission emission, int receiver, double leastSnr, out Arrival arrival)
    {
        arrival = new(emission, 0, 0);
        if (emission.Source == receiver)
        {
            return true;
        }

        var to = new Node(receiver, Road.PoseAt(receiver, emission.StartNs));
        double distanceM = emission.From.Pose.DistanceM(to.Pose);
        if (distanceM > RangeM(emission, leastSnr * NoiseMw))
        {
            return false;
        }

        double gain = Model.PowerGain(emission.From, to, emission.StartNs, CarrierHz) * LinkShare(emission, receiver);
        arrival = new(emission, (long)(distanceM * (1e9 / Units.LightSpeedMps)), emission.PowerMw * gain / NoiseMw);
        return arrival.Snr >= leastSnr;
    }

    [MethodImpl(Simd.Hot)]
    private bool ReachesAny(Emission emission, int receiver, double leastSnr, LinkModel? second, out Arrival arrival)
    {
        if (emission.Leak is not null)
        {
            leastSnr = Math.Max(leastSnr, LeastLeakageSnr);
            if (emission.Source == receiver || emission.PowerMw == 0)
            {
                arrival = new(emission, 0, emission.Source == receiver ? emission.OwnLeakageMw / NoiseMw : 0);
                return arrival.Snr >= leastSnr;
            }
        }

        bool reaches = ReachesOneAntenna(emission, receiver, leastSnr, out arrival);
        if (second is not { Fades: true } || arrival.Snr == 0)
        {
            return reaches;
        }

        arrival = arrival with { Snr = (arrival.Snr + AtAntenna(arrival, receiver, 1).Snr) / 2 };
        return arrival.Snr >= leastSnr;
    }

    private LinkModel ModelOf(int antenna) => antenna == 0 ? Model : _secondModel!;

    private double LookUpRangeM(double ratio)
    {
        if (!_ranges.TryGetValue(ratio, out double rangeM))
        {
            rangeM = ratio == 0 ? 0 : Math.Min(FarthestM, Model.RangeM(Units.ToDb(ratio), CarrierHz));
            _ranges[ratio] = rangeM;
        }

        _lastRange = (ratio, rangeM);
        return rangeM;
    }
}
