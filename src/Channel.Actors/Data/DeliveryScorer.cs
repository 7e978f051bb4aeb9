using Emulation.Core;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>Compares what a partition's receivers decoded with what was due at them, and traces the watched one.</summary>
internal sealed class DeliveryScorer(Links links, Airspace air, VehicleGrid grid)
{
    private readonly TrialPlan _plan = links.Plan;
    private readonly LossJudge _judge = new(links);
    private readonly List<int> _near = [];
    private readonly Dictionary<int, Decoding> _decoded = [];
    private readonly List<PairOutcome> _outcomes = [];

    public List<TraceEntry> Trace { get; } = [];

    /// <summary>Hands over what has been scored since the last call.</summary>
    public PairOutcome[] TakeOutcomes()
    {
        PairOutcome[] taken = [.. _outcomes];
        _outcomes.Clear();
        return taken;
    }

    /// <summary>The partition's receivers in an episode, in index order, each with the warnings due at it.</summary>
    public IEnumerable<KeyValuePair<int, List<(int Warning, double DistanceM)>>> DueIn(Episode episode)
    {
        var due = new Dictionary<int, List<(int, double)>>();
        double rangeM = _plan.Scenario.Warnings.RangeM;
        foreach (int warning in episode.Warnings)
        {
            (int sender, long atNs) = links.Warnings[warning];
            Pose from = links.Road.PoseAt(sender, atNs);
            grid.Near(from.XM, from.YM, rangeM, atNs, _near);
            foreach (int receiver in _near.Where(_plan.IsScored))
            {
                double distanceM = from.DistanceM(links.Road.PoseAt(receiver, atNs));
                if (receiver != sender && _plan.Scenario.Warnings.IsInRange(distanceM))
                {
                    if (!due.TryGetValue(receiver, out var warnings))
                    {
                        due[receiver] = warnings = [];
                    }

                    warnings.Add((warning, distanceM));
                }
            }
        }

        _outcomes.EnsureCapacity(_outcomes.Count + due.Values.Sum(warnings => warnings.Count));
        return due.OrderBy(entry => entry.Key);
    }

    /// <summary>The replicas of some warnings as the <see cref="LossJudge"/> sees them, which is at any level.</summary>
    public List<Arrival> ReplicasOf(HashSet<int> warnings, Episode episode, int receiver)
    {
        List<Arrival> replicas = [];
        foreach (Emission emission in air.Starting(episode.FromNs, episode.UntilNs))
        {
            if (warnings.Contains(emission.Warning))
            {
                replicas.Add(links.AtAnyLevel(emission, receiver));
            }
        }

        return replicas;
    }

    public bool Watches(Episode episode, int receiver)
    {
        if (_plan.Watch is not { } watch || watch.Receiver != receiver)
        {
            return false;
        }

        return watch.Sender is null
            ? episode.IsFirst
            : episode.Warnings
                .Select(index => links.Warnings[index])
                .Any(warning => warning.Sender == watch.Sender && watch.IsNear(warning.AtNs, _plan.DeadlineNs));
    }

    public void Score(
        Episode episode,
        int receiver,
        List<(int Warning, double DistanceM)> due,
        List<Arrival> arrivals,
        List<Decoding> decodings,
        ShareLeft? shareLeft)
    {
        _decoded.Clear();
        foreach (Decoding decoding in decodings)
        {
            if (!decoding.Cancelled)
            {
                _decoded.TryAdd(decoding.Warning, decoding);
            }
        }

        foreach ((int warning, double distanceM) in due)
        {
            LossCause? cause = null;
            long latencyNs = -1;
            int? via = null;
            if (_decoded.TryGetValue(warning, out Decoding decoding))
            {
                long delayNs = _plan.Scenario.DecodeNs() + _plan.Faults.ProcessingDelayNs(receiver, decoding.AtNs);
                long flightNs = (long)(distanceM * (1e9 / Units.LightSpeedMps));
                latencyNs = decoding.AtNs + delayNs - links.Warnings[warning].AtNs - flightNs;
                cause = latencyNs > _plan.DeadlineNs + Tolerance() ? LossCause.Deadline : null;
                latencyNs = Math.Min(latencyNs, _plan.DeadlineNs);
                via = cause is null && decoding.Source != links.Warnings[warning].Sender ? decoding.Source : null;
            }
            else
            {
                cause = _judge.Cause(warning, receiver, air, arrivals, shareLeft);
            }

            _outcomes.Add(
                new(warning, receiver, (float)distanceM, cause is null ? latencyNs : -1, cause) { Via = via });
        }

        if (Watches(episode, receiver))
        {
            Record(receiver, arrivals, decodings, shareLeft);
        }
    }

    // A receiver tells time in whole samples, so a replica that ends on the deadline may seem one late.
    private long Tolerance() => (long)(1e9 / links.BandwidthHz);

    private void Record(int receiver, List<Arrival> arrivals, List<Decoding> decodings, ShareLeft? shareLeft)
    {
        foreach (Arrival arrival in arrivals)
        {
            Emission emission = arrival.Emission;
            bool own = emission.Deafens(receiver);
            double sinr = LossJudge.Overlap(arrival, arrivals, receiver, shareLeft: null).SinrOf(arrival);
            Trace.Add(new(
                TraceKind.Arrival, arrival.StartNs, emission.Kind, emission.Source, emission.Warning, arrival.StartNs, arrival.EndNs,
                own ? 0 : Units.ToDb(arrival.InBandSnr), own ? 0 : Units.ToDb(sinr)));
        }

        foreach (Decoding step in decodings)
        {
            // Without samples, a known replica that is too deeply buried to be recognised is still listed.
            double left = step.Cancelled ? shareLeft?.Invoke(step.Carrier) ?? 1 : 1;
            if (step.Cancelled && left == 1)
            {
                continue;
            }

            Transmission sent = step.Carrier.Emission.Sent;
            Trace.Add(new(
                step.Cancelled ? TraceKind.Cancelled : TraceKind.Decoded, step.AtNs, TransmissionKind.Warning,
                step.Source,
                step.Warning, step.StartNs, step.StartNs + sent.EndNs - sent.StartNs, Units.ToDb(left)));
        }
    }
}
