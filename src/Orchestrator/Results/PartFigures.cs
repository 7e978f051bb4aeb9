using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>The figures that a study's parts add to its summary.</summary>
internal static class PartFigures
{
    /// <summary>
    /// Each part in use that has figures or is not built in, since a reader of the result needs that one.
    /// </summary>
    public static IEnumerable<(string Part, IReadOnlyDictionary<string, double> Figures)> Of(StudyTally tally)
    {
        ScenarioParts parts = tally.Study.Scenario.Parts;
        foreach (ChosenPart chosen in parts.InUse)
        {
            var figures = new SortedDictionary<string, double>(StringComparer.Ordinal);
            foreach ((_, string figure, long total) in tally.Figures.All.Where(counted => counted.Part == chosen.Part.Name))
            {
                figures[figure] = total;
            }

            chosen.Part.Guard("in AddFigures", () => AddOwn(chosen.Settings, figures));
            if (figures.Count > 0 || parts.OwnInUse.Contains(chosen))
            {
                yield return (chosen.Part.Name, figures);
            }
        }
    }

    private static SortedDictionary<string, double> AddOwn(
        PartSettings settings, SortedDictionary<string, double> figures)
    {
        settings.AddFigures(figures);
        foreach (string name in figures.Keys)
        {
            PartCounts.RequireName(name);
        }

        return figures;
    }
}
