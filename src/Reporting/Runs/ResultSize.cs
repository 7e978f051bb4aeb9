using Emulation.Core;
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
        // A run until decided is taken to lose nothing, which needs about 4.1 trials for each 1/target.
        double trials = study.Scenario.Trials;
        trials = study.Scenario.Target.UntilDecided ? Math.Min(trials, 4.1 / study.Scenario.Target.LossRate) : trials;
        double rows = study.DueBound.Roughly + study.Road.Count;
        return trials * rows * (JournalBytesPerRow + (tables == Tables.All ? RowBytes : 0));
    }

    /// <summary>A sentence for the user, if the size deserves one.</summary>
    public static IEnumerable<string> Notices(double bytes, Tables tables)
    {
        if (bytes > WorthAWordBytes)
        {
            string remedy = tables == Tables.All ? "--tables lost and warnings.scored_receivers make" : "warnings.scored_receivers makes";
            yield return $"This run may write about {Failure.Size(bytes)}. {remedy} it smaller";
        }
    }
}
