using Emulation.Channels;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>What the map and the timeline show: a trial's first warnings with overlapping windows or, without any, the whole trial.</summary>
internal sealed class Scene
{
    public Scene(Study study, TrialResult trial)
    {
        Study = study;
        Trial = trial;
        Plan = study.Plan(new(trial.Trial)).With(trial.Warnings);
        UntilNs = Plan.DurationNs;
        if (new Episodes(Plan, new(Plan)).Next is { } first)
        {
            Warnings = first.Warnings.Length;
            FromNs = first.FromNs;
            UntilNs = trial.Warnings[Warnings - 1].AtNs + Plan.DeadlineNs;
        }

        // Outcomes are sorted by warning.
        int due = trial.Outcomes.Length;
        while (due > 0 && trial.Outcomes[due - 1].Warning >= Warnings)
        {
            due--;
        }

        Outcomes = trial.Outcomes.AsMemory(0, due);
    }

    public Study Study { get; }

    public TrialResult Trial { get; }

    public TrialPlan Plan { get; }

    /// <summary>How many of the trial's warnings belong to it.</summary>
    public int Warnings { get; }

    public long FromNs { get; }

    public long UntilNs { get; }

    public ReadOnlyMemory<PairOutcome> Outcomes { get; }

    /// <summary>Whole microseconds since <see cref="FromNs"/>, or infinity for a time that never came.</summary>
    public double Us(long timeNs) => timeNs >= Units.Never ? double.PositiveInfinity : Math.Ceiling((timeNs - FromNs) / 1e3);
}
