using Emulation.Orchestrator;

namespace Emulation.Studies;

/// <summary>How often something happened in one trial, and how often it could have.</summary>
internal readonly record struct Occasions(long Count, long Possible)
{
    public double Share => Possible == 0 ? 0 : (double)Count / Possible;

    public static Occasions operator +(Occasions a, Occasions b) => new(a.Count + b.Count, a.Possible + b.Possible);
}

/// <summary>What the comparison keeps of a trial.</summary>
/// <param name="Lost">Of the due deliveries.</param>
/// <param name="Detected">The vehicles that detected an interrupt, of those with no warning to silence them.</param>
internal readonly record struct TrialScore(Occasions Lost, Occasions Detected)
{
    public static TrialScore Of(TrialResult result)
    {
        IEnumerable<int> senders = result.Warnings.Select(warning => warning.Sender);
        VehicleOutcome[] others = [.. result.Vehicles.ExceptBy(senders, vehicle => vehicle.Vehicle)];
        return new TrialScore(
            Lost: new Occasions(result.Outcomes.Count(pair => pair.Cause is not null), result.Outcomes.Length),
            Detected: new Occasions(others.Count(vehicle => vehicle.Heard is not null), others.Length));
    }
}

/// <summary>
/// One figure over the same trials at both fidelities. A trial has the same road, fading and placement at both, so
/// chance is judged by the trials' differences.
/// </summary>
internal sealed class FidelityTally
{
    /// <summary>Equal fidelities pass this many standard errors in 0.3% of comparisons.</summary>
    public const double ChanceDeviations = 3;

    private long _squaredDifferences;

    public Occasions Sample { get; private set; }

    public Occasions Packet { get; private set; }

    /// <summary>The trials in which it happened at all. Only those are independent of each other.</summary>
    public int SampleTrials { get; private set; }

    public int PacketTrials { get; private set; }

    /// <summary>Packet less sample, in standard errors, were either sign of a trial's difference as likely.</summary>
    public double Deviations =>
        _squaredDifferences == 0 ? 0 : (Packet.Count - Sample.Count) / Math.Sqrt(_squaredDifferences);

    public bool DiffersBeyondChance => Math.Abs(Deviations) > ChanceDeviations;

    public void Add(Occasions sample, Occasions packet)
    {
        long difference = packet.Count - sample.Count;
        Sample += sample;
        Packet += packet;
        SampleTrials += sample.Count > 0 ? 1 : 0;
        PacketTrials += packet.Count > 0 ? 1 : 0;
        _squaredDifferences += difference * difference;
    }
}
