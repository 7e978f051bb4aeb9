using Emulation.Channels;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>Something that overlapped a replica, and when the receiver cancelled it, if it did.</summary>
internal sealed record Overlapper(Arrival Arrival, long OverlapNs, TraceEntry? Cancellation)
{
    public Emission Emission => Arrival.Emission;
}

/// <summary>One replica at the receiver, with what overlapped it from the strongest down.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Arrival">Its time and level.</param>
/// <param name="Overlappers">The receiver's own transmissions come first.</param>
/// <param name="Sinr">Its mean SINR as it arrived.</param>
/// <param name="SinrAfter">The same without the warnings that the receiver decoded and could cancel, which is what a loss is judged by.</param>
internal sealed record Replica(int Number, Arrival Arrival, IReadOnlyList<Overlapper> Overlappers, double Sinr, double SinrAfter);

/// <summary>The facts of one due delivery in a replay whose trace is of its receiver.</summary>
internal sealed class Delivery
{
    public Delivery(Replay replay, PairOutcome outcome)
    {
        (Replay, Outcome) = (replay, outcome);
        (Sender, long generatedNs) = replay.Result.Warnings[outcome.Warning];
        Window = new(generatedNs, generatedNs + replay.Plan.DeadlineNs);
        Band = replay.On(replay.Plan.Scenario.WarningBand());

        // In a chain of emergencies the trace may hold a second pass over the same time, which the outcome was not scored on.
        Decoded = outcome.Cause is null or LossCause.Deadline ? DecodingOf(outcome.Warning) : null;

        bool cancels = Band.Links.Band == Core.Band.Service && replay.Study.Access.Cancels;
        var decodedFirst = new Dictionary<int, Decoding>();
        foreach (TraceEntry step in replay.Result.Trace.Where(step => step.Kind == TraceKind.Decoded && step.AtNs <= (Decoded?.AtNs ?? Units.Never)))
        {
            decodedFirst.TryAdd(step.Warning, new(step.Warning, step.StartNs, step.AtNs));
        }

        // Under 802.11bd a copy that was queued in time may still go out late.
        var replicas = new List<Replica>();
        foreach (Emission emission in Band.Air.Starting(Window.FromNs, Units.Never).ToArray().Where(emission => emission.Warning == outcome.Warning))
        {
            Band.Links.Reaches(emission, Receiver, double.Epsilon, out Arrival arrival);
            List<Arrival> around = Band.At(Receiver, arrival.StartNs, arrival.EndNs);
            double Sinr(bool cancelled) => arrival.Snr / (1 + LossJudge.Overlap(arrival, around, Receiver, cancelled ? decodedFirst : null).Total);
            Overlapper[] overlappers =
            [
                .. around.Where(other => other.Emission != emission)
                    .Select(other => new Overlapper(other, other.OverlapNs(arrival.StartNs, arrival.EndNs), CancellationOf(other)))
                    .OrderByDescending(other => other.Emission.Source == Receiver ? double.MaxValue : other.Arrival.Snr * other.OverlapNs),
            ];
            replicas.Add(new(replicas.Count + 1, arrival, overlappers, Sinr(false), Sinr(cancels && replay.Plan.Faults.ResidualShare(Receiver, arrival.EndNs) == 0)));
        }

        Replicas = replicas;
    }

    public Replay Replay { get; }

    public PairOutcome Outcome { get; }

    public int Sender { get; }

    public int Receiver => Outcome.Receiver;

    /// <summary>From generation to the deadline.</summary>
    public Interval Window { get; }

    public BandRecord Band { get; }

    public IReadOnlyList<Replica> Replicas { get; }

    /// <summary>When the receiver decoded the warning, if it did, even too late.</summary>
    public TraceEntry? Decoded { get; }

    /// <summary>The replicas that mattered: all of them, or those that had begun when the warning was decoded.</summary>
    public IEnumerable<Replica> Needed => Replicas.Where(replica => replica.Arrival.StartNs < (Decoded?.AtNs ?? Units.Never));

    /// <summary>Whether a step of the receiver's concerns an arrival. A receiver's own idea of a start is off by some samples.</summary>
    public static bool Concerns(TraceEntry step, Arrival arrival) =>
        step.Warning == arrival.Emission.Warning && Math.Abs(step.StartNs - arrival.StartNs) < (step.EndNs - step.StartNs) / 2;

    public TraceEntry? DecodingOf(int warning) => Find(step => step.Kind == TraceKind.Decoded && step.Warning == warning);

    private TraceEntry? CancellationOf(Arrival arrival) => arrival.Emission.Warning < 0 ? null : Find(step => step.Kind == TraceKind.Cancelled && Concerns(step, arrival));

    private TraceEntry? Find(Predicate<TraceEntry> match) => Array.FindIndex(Replay.Result.Trace, match) is >= 0 and var index ? Replay.Result.Trace[index] : null;
}
