using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Reporting;

/// <summary>Something that overlapped a replica, and when the receiver cancelled it, if it did.</summary>
internal sealed record Overlapper(Arrival Arrival, long OverlapNs, TraceEntry? Cancellation)
{
    public Emission Emission => Arrival.Emission;

    /// <summary>Its power over the noise, both in the part of the band that the replica fills.</summary>
    public double Snr { get; init; } = Arrival.Snr;

    /// <summary>The same after any cancellation.</summary>
    public double PowerLeft => Snr * (Cancellation is { } step ? Units.FromDb(step.LevelDb) : 1);

    /// <summary>Whatever is over 10 dB under the noise costs less than half a decibel.</summary>
    public bool IsHarmful => PowerLeft >= 0.1;
}

/// <summary>One replica at the receiver, with what overlapped it from the strongest down.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Arrival">Its time and level.</param>
/// <param name="Overlappers">The receiver's own transmissions come first.</param>
/// <param name="Sinr">Its mean SINR as it arrived.</param>
/// <param name="SinrAfter">
/// The same with only what cancellation left of the decoded warnings. A loss is judged by it.
/// </param>
internal sealed record Replica(int Number, Arrival Arrival, IReadOnlyList<Overlapper> Overlappers, double Sinr, double SinrAfter)
{
    /// <summary>Whether the delivery was lost to leakage, and that same cause is to blame for this replica.</summary>
    public bool IsTakenByLeakage { get; init; }

    /// <summary>The nodes that harmed some replicas, the worst first.</summary>
    public static int[] Interferers(IEnumerable<Replica> replicas) =>
    [
        .. replicas.SelectMany(replica => replica.Overlappers)
            .Where(other => other.IsHarmful)
            .OrderByDescending(other => other.PowerLeft * other.OverlapNs)
            .Select(other => other.Emission.Source).Distinct(),
    ];
}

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

        // A packet that was queued in time may still go out late.
        Emission[] carriers = Array.FindAll(
            Band.Air.Starting(Window.FromNs, Units.Never).ToArray(), emission => emission.Warning == outcome.Warning);
        HashSet<long> decodedFirst = MessagesDecodedBy(Decoded?.AtNs ?? Units.Never);
        Replica[] Examine(Func<Emission, bool> chosen) =>
            [.. carriers.Where(chosen).Select((emission, index) => ReplicaOf(emission, index + 1, decodedFirst))];

        Replicas = Examine(emission => emission.Source == Sender);
        Copies = Examine(emission => emission.Source != Sender && emission.Source != Receiver);
    }

    public Replay Replay { get; }

    public PairOutcome Outcome { get; }

    public int Sender { get; }

    public int Receiver => Outcome.Receiver;

    /// <summary>From generation to the deadline.</summary>
    public Interval Window { get; }

    public BandRecord Band { get; }

    /// <summary>The sender's own.</summary>
    public IReadOnlyList<Replica> Replicas { get; }

    /// <summary>Those that other vehicles forwarded.</summary>
    public IReadOnlyList<Replica> Copies { get; }

    /// <summary>
    /// The replica or copy that a loss is judged by: the one with the best SINR or, for a loss to leakage, the best of
    /// those that leakage took.
    /// </summary>
    public Replica? Best
    {
        get
        {
            Replica[] inTime =
                [.. Replicas.Concat(Copies).Where(replica => Window.Covers(replica.Arrival.Emission.StartNs))];
            Replica[] taken = Array.FindAll(inTime, replica => replica.IsTakenByLeakage);
            return (taken.Length > 0 ? taken : inTime).MaxBy(replica => replica.SinrAfter);
        }
    }

    /// <summary>
    /// Of the copies, the one worth telling: that which was decoded first or, if nothing was decoded, the best.
    /// </summary>
    public Replica? DecisiveCopy => Decoded is { } step
        ? Copies.FirstOrDefault(copy => Concerns(step, copy.Arrival))
        : Copies.Where(copy => copy.Arrival.Snr > 0).MaxBy(copy => copy.SinrAfter);

    /// <summary>When the receiver decoded the warning, if it did, even too late.</summary>
    public TraceEntry? Decoded { get; }

    /// <summary>The replicas that mattered: all of them, or those that had begun when the warning was decoded.</summary>
    public IEnumerable<Replica> Needed => Replicas
        .Where(replica => replica.Arrival.StartNs < (Decoded?.AtNs ?? Units.Never))
        .Concat(DecisiveCopy is { } copy ? [copy] : []);

    /// <summary>Whether a step of the receiver's concerns an arrival. A receiver's own idea of a start is off by some samples.</summary>
    public static bool Concerns(TraceEntry step, Arrival arrival) =>
        step.Warning == arrival.Emission.Warning && step.Source == arrival.Emission.Source
        && Math.Abs(step.StartNs - arrival.StartNs) < (step.EndNs - step.StartNs) / 2;

    public TraceEntry? DecodingOf(int warning) => Find(step => step.Kind == TraceKind.Decoded && step.Warning == warning);

    /// <summary>When the receiver decoded the very bytes of an arrival. Each forwarded copy has its own.</summary>
    public TraceEntry? DecodingOf(Arrival arrival) =>
        Find(
            step =>
                step.Kind == TraceKind.Decoded && step.Warning == arrival.Emission.Warning
                    && MessageOf(step) == arrival.Emission.MessageId);

    public string NameOf(Replica replica) => replica.Arrival.Emission.Source == Sender
        ? $"{Replay.Plan.Scenario.Parts.Traits.PacketName} {replica.Number}"
        : $"{Replay.NameOf(replica.Arrival.Emission.Source)}'s copy";

    private HashSet<long> MessagesDecodedBy(long timeNs) =>
        [.. Replay.Result.Trace.Where(step => step.Kind == TraceKind.Decoded && step.AtNs <= timeNs).Select(MessageOf).OfType<long>()];

    private long? MessageOf(TraceEntry step)
    {
        Emission[] near = Band.Air.Around(step.StartNs, step.EndNs).ToArray();
        return near.Where(emission => emission.Warning == step.Warning && emission.Source == step.Source)
            .MinBy(emission => Math.Abs(emission.StartNs - step.StartNs))?.MessageId;
    }

    private Replica ReplicaOf(Emission emission, int number, HashSet<long> decodedFirst)
    {
        Arrival arrival = Band.Links.AtAnyLevel(emission, Receiver);
        List<Arrival> around = Band.At(Receiver, arrival.StartNs, arrival.EndNs);
        Overlapper[] overlappers =
        [
            .. around.Where(
                other =>
                    other.Emission != emission
                        && (other.Emission.Deafens(Receiver) || other.Emission.ShareIn(emission) > 0))
                .Select(other => OverlapperOf(other, arrival))
                .OrderByDescending(
                    other => other.Emission.Deafens(Receiver) ? double.MaxValue : other.Snr * other.OverlapNs),
        ];

        double? ShareLeft(Arrival other)
        {
            bool isKnown = decodedFirst.Contains(other.Emission.MessageId);
            return isKnown && CancellationOf(other) is { } step ? Units.FromDb(step.LevelDb) : null;
        }

        Interference before = LossJudge.Overlap(arrival, around, Receiver, shareLeft: null);
        Interference after = LossJudge.Overlap(arrival, around, Receiver, ShareLeft);
        return new Replica(number, arrival, overlappers, before.SinrOf(arrival), after.SinrOf(arrival))
        {
            IsTakenByLeakage = Outcome.Cause.IsLeakage()
                && new LossJudge(Band.Links).Cause(arrival, after, Receiver) == Outcome.Cause,
        };
    }

    private Overlapper OverlapperOf(Arrival other, Arrival replica) =>
        new(other, other.OverlapNs(replica.StartNs, replica.EndNs), CancellationOf(other))
        {
            Snr = other.Snr * other.Emission.ShareIn(replica.Emission) / replica.Emission.ShareOfBand,
        };

    private TraceEntry? CancellationOf(Arrival arrival) => arrival.Emission.Warning < 0 ? null : Find(step => step.Kind == TraceKind.Cancelled && Concerns(step, arrival));

    private TraceEntry? Find(Predicate<TraceEntry> match) => Array.FindIndex(Replay.Result.Trace, match) is >= 0 and var index ? Replay.Result.Trace[index] : null;
}
