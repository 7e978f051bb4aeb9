using Emulation.Core;

namespace Emulation.Channels;

/// <summary>
/// Warnings whose windows overlap, as a range of the plan's. Decoding changes nobody's transmissions, so each receiver
/// works through an episode in one go once it is over.
/// </summary>
internal readonly record struct Episode(int FirstWarning, int EndWarning, long FromNs, long UntilNs)
{
    /// <summary>Listening goes on this long past the deadline, so that a late decoding is known for what it is.</summary>
    private const long LateNs = 1_000_000;

    // An unbroken chain of emergencies is cut, to bound memory. The next episode listens from one deadline earlier.
    private const int LongestInDeadlines = 5;

    public static Queue<Episode> Of(TrialPlan plan)
    {
        var episodes = new Queue<Episode>();
        IReadOnlyList<PlannedWarning> warnings = plan.Warnings;
        long afterNs = plan.DeadlineNs + (plan.Scenario.Access.IsDot11() ? LateNs : Links.LongestDelayNs);
        for (int first = 0, end; first < warnings.Count; first = end)
        {
            long firstNs = warnings[first].AtNs;
            for (end = first + 1; end < warnings.Count && warnings[end].AtNs < warnings[end - 1].AtNs + plan.DeadlineNs
                && warnings[end].AtNs < firstNs + (LongestInDeadlines * plan.DeadlineNs);)
            {
                end++;
            }

            bool continues = first > 0 && firstNs < warnings[first - 1].AtNs + plan.DeadlineNs;
            episodes.Enqueue(new(first, end, continues ? firstNs - plan.DeadlineNs : firstNs, warnings[end - 1].AtNs + afterNs));
        }

        return episodes;
    }
}

/// <summary>A warning decoded or a replica cancelled at a receiver: where that replica began, and when it was done.</summary>
internal readonly record struct Decoding(int Warning, long StartNs, long AtNs, bool Cancelled = false, double RemainingDb = 0);
