using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Roughly how much a study writes.</summary>
internal static class ResultSize
{
    private const double WorthAWordBytes = 1e9;
    private const double RowBytes = 42;
    private const double JournalBytesPerRow = 5;

    public static double BytesOf(Study study, Tables tables)
    {
        // Without a loss, a verdict takes about 4.1/target trials of the largest size. Random ones are far smaller.
        Scenario scenario = study.Scenario;
        double trials = scenario.Trials;
        if (scenario.Target.UntilDecided && scenario.RandomEmergencies.RateHz == 0)
        {
            trials = Math.Min(trials, 4.1 / scenario.Target.LossRate);
        }

        double senders = scenario.Emergencies.Sum(emergency => emergency.Vehicles?.Count ?? emergency.Count);
        double vehicles = Math.Min(study.Road.Count, senders + (scenario.Warnings.ScoredReceivers ?? int.MaxValue));
        double rows = study.DueBound.Roughly + vehicles;
        return trials * rows * (JournalBytesPerRow + (tables == Tables.All ? RowBytes : 0));
    }

    /// <summary>A sentence for the user, if the size deserves one.</summary>
    public static IEnumerable<string> Notices(double bytes, Tables tables)
    {
        if (bytes > WorthAWordBytes)
        {
            string remedy = tables == Tables.All
                ? "--tables lost and warnings.scored_receivers make"
                : "warnings.scored_receivers makes";
            yield return $"This run may write about {Failure.Size(bytes)}. {remedy} it smaller";
        }
    }
}
