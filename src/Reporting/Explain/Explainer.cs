using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Which delivery to explain. Of a sender's several warnings, <paramref name="AtMs"/> picks the nearest in time.</summary>
internal sealed record Question(string Sender, string Receiver, double? AtMs = null);

/// <summary>Finds the delivery that the user asks about in a stored run, and replays its trial if there is a story to tell.</summary>
internal static class Explainer
{
    public static async Task<Story> ExplainAsync(Study study, TrialResult stored, Question question, LocalRunner runner, Action<double>? progress, CancellationToken cancellation)
    {
        (int sender, int receiver) = (Replay.VehicleOf(study, question.Sender, "--sender"), Replay.VehicleOf(study, question.Receiver, "--receiver"));
        if (question.AtMs is { } atMs && !double.IsFinite(atMs))
        {
            throw new BadInputException($"--at-ms must be a time in milliseconds, not {atMs}.");
        }

        var story = new Story(stored.Trial, question.Sender, question.Receiver, "");
        List<OwnWarning> own = WarningsOf(stored, sender, receiver);
        if (own.Count == 0)
        {
            IEnumerable<PlannedWarning> all = stored.Stretches().SelectMany(stretch => stretch.Warnings);
            string[] senders = [.. all.Select(warning => study.Road.Ids[warning.Sender]).Distinct()];
            return story with
            {
                Conclusion = $"Nothing was due: {question.Sender} has no warning in this trial. " + (senders.Length == 0 ? "Nobody has." : $"Those who have: {Figure.Names(senders)}."),
            };
        }

        // Without a time, a loss is what the user most likely wants to hear about.
        (long generatedNs, Fate fate) = question.AtMs is { } nearMs
            ? own.MinBy(warning => Math.Abs(Units.NsToMs(warning.AtNs) - nearMs))
            : own.MinBy(warning => warning.Fate);
        var window = new Interval(generatedNs, generatedNs + Units.MsToNs(study.Scenario.Warnings.DeadlineMs));
        double distanceM = study.Road.PoseAt(sender, generatedNs).DistanceM(study.Road.PoseAt(receiver, generatedNs));
        string others = own.Count == 1 || question.AtMs is not null ? ""
            : $" {question.Sender} has {own.Count} warnings in this trial; choose one with --at-ms: "
                + $"{Figure.Names([.. own.Select(warning => $"{Units.NsToMs(warning.AtNs):0.###}")])}.";
        story = story with { GeneratedNs = generatedNs, DistanceM = study.Road.IsPresent(receiver, generatedNs) ? distanceM : null };
        if (fate == Fate.NotDue)
        {
            string reason = WhyNotDue(study, story, receiver, window);
            return story with { Conclusion = $"Nothing was due: {reason}. The pair counts neither as delivered nor as lost.{others}" };
        }

        var watch = new Watch(receiver, sender) { AtNs = generatedNs };
        var chosen = new PlannedWarning(sender, generatedNs);
        Replay replay =
            await Replay.RunAsync(study, stored, watch, window, runner, progress, cancellation).ConfigureAwait(false);
        bool IsAsked(PairOutcome pair) => pair.Receiver == receiver && replay.Result.Warnings[pair.Warning] == chosen;
        PairOutcome[] replayed = Array.FindAll(replay.Result.Outcomes, IsAsked);
        story = replayed is [var outcome] ? new Narrator(new(replay, outcome)).Tell(story) : story with { Conclusion = "Nothing was due in the replay." };
        return story with { Conclusion = story.Conclusion + others, Replay = replay };
    }

    private static string WhyNotDue(Study study, Story story, int receiver, Interval window)
    {
        string time = Figure.Time(window.FromNs);
        if (story.Receiver == story.Sender)
        {
            return "a warning is not due at its own sender";
        }

        if (window.UntilNs > study.Scenario.DurationNs())
        {
            return "the warning was raised so late that the trial ended before its deadline";
        }

        if (story.DistanceM is not { } distanceM)
        {
            return $"{story.Receiver} was not on the road at {time}";
        }

        return study.Plan(new(story.Trial)).IsScored(receiver)
            ? $"{story.Receiver} was {distanceM:#,0.0} m from {story.Sender} at {time}, "
                + $"beyond warnings.range_m of {study.Scenario.Warnings.RangeM:#,0.###} m"
            : $"{story.Receiver} is not one of this trial's warnings.scored_receivers";
    }

    private static List<OwnWarning> WarningsOf(TrialResult trial, int sender, int receiver)
    {
        var own = new List<OwnWarning>();
        foreach (Stretch stretch in trial.Stretches())
        {
            Dictionary<int, Fate> fates = stretch.Outcomes
                .Where(pair => pair.Receiver == receiver)
                .ToDictionary(pair => pair.Warning, pair => pair.Cause is null ? Fate.Delivered : Fate.Lost);
            foreach ((int index, PlannedWarning warning) in stretch.Warnings.Index().Where(entry => entry.Item.Sender == sender))
            {
                own.Add(new(warning.AtNs, fates.GetValueOrDefault(index, Fate.NotDue)));
            }
        }

        return own;
    }

    private enum Fate
    {
        Lost,
        Delivered,
        NotDue,
    }

    private readonly record struct OwnWarning(long AtNs, Fate Fate);
}
