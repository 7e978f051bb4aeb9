using System.Text.Json.Nodes;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>A finished point: its <c>summary.json</c>, the bounds of its <c>expect</c>, and its trials.</summary>
internal sealed record PointResult(
    IReadOnlyList<string> Values, string Folder, JsonObject Summary, IReadOnlyList<Expectation> Bounds,
    ComparedStudy Study)
{
    public bool HasBounds => Bounds.Count > 0;

    /// <summary>The bounds that the measured values break. They set the exit code.</summary>
    public IReadOnlyList<Expectation> Broken => [.. Bounds.Where(bound => !bound.Met)];

    /// <summary>What the intervals say of all the bounds together. Null without any.</summary>
    public Verdict? ExpectVerdict
    {
        get
        {
            if (!HasBounds)
            {
                return null;
            }

            Verdict[] verdicts = [.. Bounds.Select(VerdictOn)];
            if (verdicts.Contains(Verdict.Missed))
            {
                return Verdict.Missed;
            }

            return verdicts.Contains(Verdict.Undecided) ? Verdict.Undecided : Verdict.Met;
        }
    }

    /// <summary><see cref="ExpectVerdict"/> for a table's cell.</summary>
    public string ExpectText => ExpectVerdict switch
    {
        null => "",
        Verdict.Met => "met",
        Verdict.Missed => "NOT MET",
        _ => Broken.Count > 0 ? "undecided, NOT MET as measured" : "undecided, met as measured",
    };

    /// <summary>For a point that ran until decided but was not, at the loss seen. Null if no number would do.</summary>
    public double? TrialsStillNeeded =>
        (double?)Summary["warnings"]!["trials_still_needed"] is > 0 and var needed ? needed : null;

    /// <summary>Its trials, and those that a verdict would still take.</summary>
    public string TrialsText =>
        $"{Study.Trials.Count:N0}" + (TrialsStillNeeded is { } needed ? $" (needs about {needed:N0} more)" : "");

    public static bool HasInterval(Expectation bound) => IntervalPath(bound) is not null;

    // The loss is judged by the interval that the table shows, so that the two cannot disagree.
    private static (string Section, string Name)? IntervalPath(Expectation bound) => bound.Key switch
    {
        "max_loss_rate" => ("warnings", "loss_ci95"),
        "max_airtime_lost" => ("background", "airtime_lost_ci95"),
        _ => null,
    };

    private Verdict VerdictOn(Expectation bound)
    {
        if (IntervalPath(bound) is not var (section, name))
        {
            return bound.Met ? Verdict.Met : Verdict.Missed;
        }

        // At the target itself, rounding in the interval must not make a second opinion.
        if (bound.Key == "max_loss_rate" && bound.Limit == Study.Scenario.Target.LossRate)
        {
            return Enum.Parse<Verdict>((string)Summary["warnings"]!["verdict"]!, ignoreCase: true);
        }

        if (Summary[section]![name] is not JsonArray interval)
        {
            return Verdict.Undecided;
        }

        if (bound.Met)
        {
            return (double)interval[1]! <= bound.Limit ? Verdict.Met : Verdict.Undecided;
        }

        return (double)interval[0]! > bound.Limit ? Verdict.Missed : Verdict.Undecided;
    }
}
