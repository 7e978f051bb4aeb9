using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.KnownPacket;

namespace Emulation.Radio;

/// <summary>
/// Takes an expected replica out of what a receiver has heard, and then improves the estimates of those it overlapped.
/// </summary>
internal sealed class SuccessiveCanceller
{
    /// <summary>How often a replica that is partly blank is fitted.</summary>
    public const int PassesOverBlank = 6;

    // Estimates of overlapping replicas are improved in turn while that lowers the energy left to this share or less.
    private const double WorthwhileRefit = 0.9;
    private const int MaxRefits = 24;

    private readonly ReplicaCanceller _canceller = new();
    private readonly Queue<ReplicaEstimate> _improved = new();

    /// <summary>The range of starts of the replicas whose samples changed, or null if it is not there.</summary>
    /// <param name="state">The receiver.</param>
    /// <param name="expected">The replica. It is moved to where it is found.</param>
    /// <param name="residualShare">The share of the replica's power that a faulty canceller leaves.</param>
    [MethodImpl(Simd.Hot)]
    public SampleSpan? TryCancel(ReceiverState state, ExpectedReplica expected, double residualShare)
    {
        HeardSamples? second = state.Heard.Second;
        long? located = Locate(expected, state.Heard, state.Replicas);
        if (located is null && second is not null)
        {
            located = Locate(expected, second, state.Replicas);
        }

        if (located is not { } start)
        {
            return null;
        }

        KnownSender sender = expected.Sender;
        var replica = new ReplicaEstimate(sender.Packet, start, sender.TurnsPerSample)
        {
            Second = second is null ? null : new ReplicaEstimate(sender.Packet, start, sender.TurnsPerSample),
        };
        expected.Estimate = replica;
        state.Replicas.Move(expected, start);
        Subtract(state, replica, residualShare);
        state.Subtracted.Add((replica, state.Now));

        // Only the replica that was decoded has no slack.
        if (expected.Slack == 0)
        {
            sender.TurnsPerSample = replica.BestTurnsPerSample;
        }

        return residualShare > 0 ? new SampleSpan(start, start) : RefitAround(state, replica);
    }

    private static bool IsCancelled(KnownSender sender, long start, ReplicaMap replicas)
    {
        foreach (ExpectedReplica other in replicas.Near(start, WarningPacket.Samples / 2))
        {
            if (other.Sender == sender && other.Estimate is not null)
            {
                return true;
            }
        }

        return false;
    }

    // Drift may leave a replica anywhere in its place, and only the parts of that with a packet in them were heard.
    [MethodImpl(Simd.Hot)]
    private long? Locate(ExpectedReplica expected, HeardSamples heard, ReplicaMap replicas)
    {
        KnownSender sender = expected.Sender;
        SampleSpan unsearched = expected.Place;
        while (heard.FirstPartOf(unsearched, Footprint) is { } part)
        {
            long first = part.First + EarlyTaps;
            Iq samples = heard.Slice(first, (int)part.Length - Taps);
            if (_canceller.Recognise(sender.Packet, sender.TurnsPerSample, samples) is { } found
                && !IsCancelled(sender, first + found, replicas))
            {
                return first + found;
            }

            unsearched = unsearched with { First = part.End };
        }

        return null;
    }

    // An estimate made under a collision absorbed a little of the other packet, and can shed it once that is gone.
    [MethodImpl(Simd.Hot)]
    private SampleSpan RefitAround(ReceiverState state, ReplicaEstimate cancelled)
    {
        var changed = new SampleSpan(cancelled.Start, cancelled.Start);
        _improved.Clear();
        _improved.Enqueue(cancelled);
        int refits = 0;
        while (refits < MaxRefits && _improved.TryDequeue(out ReplicaEstimate? cause))
        {
            foreach (ExpectedReplica near in state.Replicas.Near(cause.Start, Footprint))
            {
                if (near.Estimate is not { } other || other == cause || refits == MaxRefits)
                {
                    continue;
                }

                refits++;
                if (Subtract(state, other, residualShare: 0) < WorthwhileRefit)
                {
                    _improved.Enqueue(other);
                    changed = new SampleSpan(Math.Min(changed.First, other.Start), Math.Max(changed.End, other.Start));
                }
            }
        }

        return changed;
    }

    // Returns the share of the energy that is left, at the antenna where that is least.
    private double Subtract(ReceiverState state, ReplicaEstimate replica, double residualShare)
    {
        double left = SubtractAt(state.Heard, state.Blanks, replica, residualShare);
        return replica.Second is { } second
            ? Math.Min(left, SubtractAt(state.Heard.Second!, state.Blanks, second, residualShare))
            : left;
    }

    [MethodImpl(Simd.Hot)]
    private double SubtractAt(
        HeardSamples heard, IReadOnlyList<SampleSpan> blanks, ReplicaEstimate replica, double residualShare)
    {
        long first = replica.Start - EarlyTaps;
        Iq footprint = heard.Slice(first, Footprint);
        double before = IqMath.Energy(footprint);

        // Where the receiver was blank each pass fills in the last estimate, which converges on a fit to the rest.
        bool blanked = false;
        for (int i = 0; i < blanks.Count; i++)
        {
            blanked |= residualShare == 0 && blanks[i].Overlaps(first, first + Footprint);
        }

        for (int pass = 0; pass < (blanked ? PassesOverBlank : 1); pass++)
        {
            _canceller.Subtract(replica, footprint, residualShare);
            Antenna.Blank(blanks, first, footprint);
        }

        return IqMath.Energy(footprint) / Math.Max(before, double.Epsilon);
    }
}
