using Emulation.Protocol;

namespace Emulation.Core.Scenarios;

internal enum Fidelity
{
    Sample,
    Packet,
    Collision,

    /// <summary>Warnings from samples, and interrupts from the detector's curves.</summary>
    Hybrid,
}

/// <summary>Everything that decides a result. Keys are these properties in snake case; null stands for <c>auto</c> or absent.</summary>
internal sealed record Scenario
{
    private readonly ScenarioParts? _parts;

    [Key("The version of the scenario format.", 1, ScenarioLimits.Version)]
    public int Version { get; init; } = 1;

    [Key("Decides every random draw: one seed gives one result.")]
    public long Seed { get; init; } = 1;

    [Key("Independent repetitions of the scenario. With target.until_decided, the most that are run.", 1, ScenarioLimits.Trials)]
    public int Trials { get; init; } = 1;

    [Key("sample decodes waveforms, packet uses SINR and error curves, and under collision any overlap destroys a packet. "
        + "hybrid decodes the warnings and uses curves for the interrupts.")]
    public Fidelity Fidelity { get; init; } = Fidelity.Sample;

    [Key("The length of a trial. auto is the later of 20 ms and 5 ms past the last deadline.",
        0.001, ScenarioLimits.DurationMs, Auto = true)]
    public double? DurationMs { get; init; }

    [Key("Ordinary traffic, heartbeats and protocols run this long before time 0, and none of that is scored.", 0, ScenarioLimits.WarmUpMs)]
    public double WarmUpMs { get; init; }

    [Key("Where the vehicles are: one of highway, trace and list.")]
    public VehiclesSpec Vehicles { get; init; } = new() { Highway = new() };

    [Key("What a link does to a signal.")]
    public PropagationSpec Propagation { get; init; } = new();

    [Key("Every vehicle's transceiver.")]
    public RadioSpec Radio { get; init; } = new();

    [Key("The signals that silence ordinary traffic.")]
    public InterruptSpec Interrupt { get; init; } = new();

    [Key("How warnings share the channel.")]
    public AccessSpec Access { get; init; } = new();

    [Key("Where and when a warning is due.")]
    public WarningsSpec Warnings { get; init; } = new();

    [Key("What the verdict is about.")]
    public TargetSpec Target { get; init; } = new();

    [Key("Whether receivers pass warnings on.")]
    public ForwardingSpec Forwarding { get; init; } = new();

    [Key("Applications of your own that run on every vehicle, by name.", Text = TextKind.Application)]
    public IReadOnlyList<string> Applications { get; init; } = [];

    [Key("Ordinary frames on the service channel.")]
    public BackgroundSpec Background { get; init; } = new();

    [Key("Periodic frames on the control channel.")]
    public HeartbeatsSpec Heartbeats { get; init; } = new();

    [Key("Events that make vehicles send warnings.")]
    public IReadOnlyList<EmergencySpec> Emergencies { get; init; } = [];

    [Key("Emergencies that arrive as a Poisson process, each around a random vehicle.")]
    public RandomEmergenciesSpec RandomEmergencies { get; init; } = new();

    [Key("Access points that send without pause in the ISM band.")]
    public IReadOnlyList<WifiSpec> Wifi { get; init; } = [];

    [Key("Failures of vehicles and of the air.")]
    public IReadOnlyList<FaultSpec> Faults { get; init; } = [];

    [Key("Bounds on the result. A run that breaks one exits with code 3.")]
    public ExpectSpec Expect { get; init; } = new();

    /// <summary>The parts that it names, with their settings. The loader sets them.</summary>
    internal ScenarioParts Parts
    {
        get => _parts ?? throw new InvalidOperationException("This scenario did not come from the loader.");
        init => _parts = value;
    }

    public AccessWindow AccessWindow() =>
        new(Units.MsToNs(Warnings.DeadlineMs) - Units.MsToNs(Access.StartMs), Access.PacketNs(), Access.DesignK);

    /// <summary>When a trial begins, which is before time 0 if it has a warm-up.</summary>
    public long StartNs() => -Units.MsToNs(WarmUpMs);

    /// <inheritdoc cref="ScenarioCheck.WarmMs"/>
    public double WarmMs()
    {
        bool mayWarnAtOnce = Emergencies.Count == 0 || RandomEmergencies.RateHz > 0;
        return WarmUpMs + (mayWarnAtOnce ? 0 : Emergencies.Min(emergency => emergency.AtMs));
    }

    /// <summary>The duration, with <c>auto</c> as the later of 20 ms and 5 ms past the last deadline.</summary>
    public long DurationNs() => Units.MsToNs(
        DurationMs ?? Emergencies.Select(e => e.AtMs + e.SpreadMs + Warnings.DeadlineMs + 5).Append(20).Max());

    /// <summary>The half-width of the carrier offsets searched: Doppler, plus two oscillators at opposite limits.</summary>
    public double SearchHz() => Interrupt.SearchHz ?? 3000 + (2 * 5800 * Radio.OscillatorPpm);

    /// <summary>Whether a transmission can reach the receivers of another band.</summary>
    public bool BandsInteract() =>
        Radio.Leakage != LeakageMask.None || Radio.IsolationDb is not null || Interrupt.Band == InterruptBand.Guard;
}
