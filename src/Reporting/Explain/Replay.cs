using Emulation.Channels;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>One band of a replayed trial, as its channel saw it.</summary>
internal sealed record BandRecord(Links Links, Airspace Air, Antennas Antennas)
{
    /// <summary>What reached a vehicle during a time, its own transmissions included.</summary>
    public List<Arrival> At(int vehicle, long fromNs, long untilNs)
    {
        var arrivals = new List<Arrival>();
        Links.Collect(Air, vehicle, fromNs, untilNs, Antennas.LeastSnr, arrivals);
        return arrivals;
    }
}

/// <summary>A stored trial run again, with everything that was on the air during a span of it.</summary>
internal sealed class Replay
{
    // Longer than any transmission: a frame of 4,000 bytes takes 5.5 ms, and the longest interrupt 7 ms.
    private const long MarginNs = 10_000_000;

    private readonly List<Transmission> _announced;
    private readonly Dictionary<Band, BandRecord> _bands = [];

    private Replay(Study study, TrialPlan plan, TrialResult result, bool matches, List<Transmission> announced) =>
        (Study, Plan, Result, Matches, _announced) = (study, plan, result, matches, announced);

    public Study Study { get; }

    public TrialPlan Plan { get; }

    /// <summary>With the warnings around the span only, as one stretch.</summary>
    public TrialResult Result { get; }

    /// <summary>Whether its digest is the stored trial's.</summary>
    public bool Matches { get; }

    /// <summary>A line for the user if it is not, given the run that the trial was read from.</summary>
    public string? WarningFor(StoredRun run) => Matches
        ? null
        : $"Warning: the replay of trial {Plan.Trial} differs from the stored result, so this describes the replay "
            + "alone. "
            + $"{run.WhyReplaysDiffer}\n";

    /// <summary>The transmissions that were scheduled and then called off before they began.</summary>
    public IEnumerable<Transmission> CalledOff => _announced.Where(sent => sent.EndNs <= sent.StartNs);

    /// <summary><paramref name="progress"/> gets the share done.</summary>
    public static async Task<Replay> RunAsync(
        Study study, TrialResult stored, Watch? watch, Interval span, LocalRunner runner, Action<double>? progress, CancellationToken cancellation)
    {
        var request = new TrialRequest(stored.Trial, Watch: watch);
        TrialPlan plan = study.Plan(request);
        var announced = new List<Transmission>();
        var kept = new Interval(span.FromNs - MarginNs, span.UntilNs + MarginNs);
        void Keep(AdvancePartition window)
        {
            announced.AddRange(window.News.Where(sent => kept.Covers(sent.StartNs)));
            progress?.Invoke(study.ShareDoneAt(window.UntilNs));
        }

        TrialResult result = await runner.ReplayAsync(study, new(request, Announced: Keep), cancellation).ConfigureAwait(false);
        TrialResult nearby = result.During(new(span.FromNs - plan.ScoredAfterNs, span.UntilNs + plan.ScoredAfterNs));
        bool matches = study.AsStored(result).Digest() == stored.Digest();
        return new(study, plan.With(nearby.Warnings), nearby, matches, announced);
    }

    /// <summary>The index of a vehicle that the user named with an option.</summary>
    public static int VehicleOf(Study study, string id, string option) =>
        study.IndexOf(id) is >= 0 and var vehicle ? vehicle : throw new BadInputException($"{option}: {StudyChecks.Unknown(study, id)}");

    /// <summary>The index in <see cref="Result"/> of the warning that a message claims to be, or −1.</summary>
    public int IndexOf(WarningMessage message) => Plan.FirstWarnings.IndexOf(message.SenderId, message.TimeUs);

    public string NameOf(int node) => Study.NameOf(node, Plan);

    public double DistanceM(int from, int to, long timeNs)
    {
        Links links = On(Band.Ism).Links;
        return links.NodeOf(from, timeNs).Pose.DistanceM(links.NodeOf(to, timeNs).Pose);
    }

    public BandRecord On(Band band)
    {
        if (!_bands.TryGetValue(band, out BandRecord? record))
        {
            var links = new Links(new(Study.WarmRoad, Study.Buildings, []), Plan, band);
            _bands[band] = record = new(links, new(links), new(links));
            foreach (Transmission sent in _announced.Where(sent => sent.Band == band))
            {
                record.Air.Announce(sent);
            }
        }

        return record;
    }
}
