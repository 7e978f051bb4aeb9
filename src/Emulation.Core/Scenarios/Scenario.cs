namespace Emulation.Core.Scenarios;

internal enum Fidelity
{
    Sample,
    Packet,
    Collision,
}

/// <summary>Everything that decides a result. Keys are these properties in snake case; null stands for <c>auto</c> or absent.</summary>
internal sealed record Scenario
{
    public int Version { get; init; } = 1;

    public long Seed { get; init; } = 1;

    public int Trials { get; init; } = 1;

    public Fidelity Fidelity { get; init; } = Fidelity.Sample;

    public double? DurationMs { get; init; }

    public VehiclesSpec Vehicles { get; init; } = new() { Highway = new() };

    public PropagationSpec Propagation { get; init; } = new();

    public RadioSpec Radio { get; init; } = new();

    public InterruptSpec Interrupt { get; init; } = new();

    public AccessSpec Access { get; init; } = new();

    public WarningsSpec Warnings { get; init; } = new();

    public BackgroundSpec Background { get; init; } = new();

    public HeartbeatsSpec Heartbeats { get; init; } = new();

    public IReadOnlyList<EmergencySpec> Emergencies { get; init; } = [];

    public RandomEmergenciesSpec RandomEmergencies { get; init; } = new();

    public IReadOnlyList<WifiSpec> Wifi { get; init; } = [];

    public IReadOnlyList<FaultSpec> Faults { get; init; } = [];

    public ExpectSpec Expect { get; init; } = new();

    /// <summary>The duration, with <c>auto</c> as the later of 20 ms and 5 ms past the last deadline.</summary>
    public long DurationNs() => Units.MsToNs(
        DurationMs ?? Emergencies.Select(e => e.AtMs + e.SpreadMs + Warnings.DeadlineMs + 5).Append(20).Max());

    /// <summary>The half-width of the carrier offsets searched: Doppler, plus two oscillators at opposite limits.</summary>
    public double SearchHz() => Interrupt.SearchHz ?? 3000 + (2 * 5800 * Radio.OscillatorPpm);
}
