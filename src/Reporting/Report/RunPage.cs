using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Lays out a run's <c>report.html</c>. A tile's key is the path of its figure in <c>summary.json</c>.</summary>
internal sealed class RunPage
{
    private readonly RunReport _report;
    private readonly StudyTally _tally;
    private readonly Scenario _scenario;
    private readonly HtmlPage _page;

    public RunPage(RunReport report)
    {
        (_report, _tally, _scenario) = (report, report.Tally, report.Tally.Study.Scenario);
        _page = new(
            $"{Figure.Count(_tally.Study.VehiclesAtStart, "vehicle")}, {_scenario.Access.Scheme}",
            $"v2xemu run · {Figure.Count(_tally.Trials, "trial")} of {Units.NsToMs(_scenario.DurationNs()):#,0.###} ms · {Spelling.Kebab(_scenario.Fidelity)} fidelity"
            + $"{(_scenario.UsesModem() ? "" : $", with {_scenario.Parts.Traits.PacketName}s scored at packet level")} · seed {_scenario.Seed} · digest {_tally.Digest}");
    }

    public HtmlPage Build(string scenarioYaml)
    {
        Verdict();
        Cautions();
        Expectations();
        FirstTrial();
        Warnings();
        Forwarding();
        Parts();
        Faults();
        OtherTraffic();
        return _page.Heading("Scenario").Listing(ResultFolder.ScenarioFile, scenarioYaml);
    }

    private Tile Counted(string label, TrafficCounts counts, Counter counter, string note, string key) =>
        Counted(label, counts[counter], note, key);

    private Tile Counted(string label, long count, string note, string key) => new(label, $"{count:N0}", note, Key: key)
    {
        Summed = _tally.Trials > 1 ? $"summed over {_tally.Trials:N0} trials" : null,
    };

    private void Verdict()
    {
        (LossTally loss, LatencyHistogram latency) = (_tally.Loss, _tally.Latency);
        string target = SummaryText.Target(_tally.TargetLossRate);
        if (loss.Due == 0)
        {
            _page.Verdict(Tone.Open, $"No warning was due. The target of {target} is undecided.", _tally.Counts[Counter.WarningsSent] == 0
                ? "The run has no emergency. Add one under emergencies in the scenario to test the target."
                : $"No vehicle was within {_scenario.Warnings.RangeM:#,0.#} m of a sender.");
            return;
        }

        (double low, double high) = _tally.LossInterval95();
        (Tone tone, string reason) = _tally.Verdict switch
        {
            Emulation.Verdict.Met => (Tone.Good, "lies below the target."),
            Emulation.Verdict.Missed => (Tone.Bad, "lies above the target."),
            _ => (Tone.Open, $"includes the target. {Figure.Capital(SummaryText.WhatItTakes(_tally))}"),
        };
        string deadline = $"{_scenario.Warnings.DeadlineMs:#,0.###} ms";
        _page.Verdict(
            tone,
            (loss.Lost == 0 ? $"Every due warning arrived within {deadline}" : $"{loss.Lost:N0} of {Figure.Count(loss.Due, "delivery", "deliveries")} failed to arrive within {deadline}")
            + (_tally.Trials > 1 ? $", over {_tally.Trials:N0} trials" : "")
            + $". The target of {target} is {Spelling.Kebab(_tally.Verdict)}.",
            $"The loss rate is {SummaryText.Rate(loss.Rate)}. Its 95% interval over {Figure.Count(loss.Trials, "trial")}, {Figure.Range(low, high)}, {reason}"
            + (_scenario.Warnings.DeadlineMs > 10 ? " This scenario allows longer than the 10 ms that the target is set for." : ""));

        Tile Latency(string label, long timeNs, string note, string key) =>
            latency.Count > 0 ? new(label, Figure.Time(timeNs), note, Key: "warnings.latency_ms." + key) : new(label, "none", "nothing was delivered");
        _page.Tiles([
            new("Loss rate", SummaryText.Rate(loss.Rate), $"95%: {Figure.Range(low, high)}", tone == Tone.Open ? Tone.Plain : tone, "warnings.loss_rate"),
            Counted("Delivered", loss.Due - loss.Lost, $"of {loss.Due:N0} due", "warnings.delivered"),
            Counted("Warnings sent", _tally.Counts, Counter.WarningsSent, $"{_tally.Counts[Counter.CorruptWarnings]:N0} decoded corrupt", "warnings.sent"),
            Latency("Median latency", latency.QuantileNs(0.5), $"mean {Figure.Ms(latency.MeanNs / 1e6)}", "p50"),
            Latency("99% within", latency.QuantileNs(0.99), "of those delivered", "p99"),
            Latency("Longest", latency.MaxNs, $"deadline {deadline}", "max"),
        ]);
    }

    private void Cautions()
    {
        foreach (string caution in _tally.Cautions)
        {
            _page.Verdict(Tone.Open, "Caution", caution);
        }
    }

    private void Expectations()
    {
        var rows = new List<Cell[]>();
        foreach (Expectation bound in _tally.Expectations())
        {
            string measured = bound.Value is { } value ? SummaryText.Rate(value) : "nothing measured";
            Cell outcome = bound.Met ? new("met", Tone.Good) : new("not met", Tone.Bad);
            rows.Add([bound.Key, SummaryText.Rate(bound.Limit), measured, outcome]);
        }

        if (rows.Count > 0)
        {
            _page.Table(["Expectation", "Limit", "Measured", "Result as measured"], rows);
        }
    }

    private void FirstTrial()
    {
        if (_report.FirstTrial is not { } trial || _tally.Study.Road.Count == 0)
        {
            return;
        }

        var scene = new Scene(_tally.Study, trial);
        bool hasMore = scene.Warnings < trial.Warnings.Length || trial.Later.Count > 0;
        string emergency = hasMore ? "The first emergency of trial 0" : "The emergency in trial 0";
        _page.Heading(scene.Warnings == 0 ? "The road" : emergency).Figures(new MapFigure(scene));
        if (trial.Watched >= 0)
        {
            _page.Figures(new TimelineFigure(scene));
        }
    }

    private void Warnings()
    {
        if (_tally.Loss.Due == 0)
        {
            return;
        }

        _page.Heading("Latency").Figures(RunCharts.Latency(_tally), RunCharts.Tail(_tally));
        _page.Heading("Loss").Figures(RunCharts.LossByDistance(_tally), RunCharts.LossByCause(_tally));
        if (_report.Convergence.Count > 3)
        {
            _page.Figures(RunCharts.Convergence(_report.Convergence, _tally.TargetLossRate));
        }

        if (_report.Examples.All.Count > 0)
        {
            IReadOnlyList<string> ids = _tally.Study.Road.Ids;
            _page.Paragraph($"Some of the lost deliveries. For the story of one, run: {Figure.ProgramFor(_scenario)} explain FOLDER --trial N --sender ID --receiver ID").Table(
                ["Trial", "Sender", "Receiver", "Distance", "Cause"],
                _report.Examples.All.ConvertAll<Cell[]>(lost =>
                    [$"{lost.Trial}", ids[lost.Warning.Sender], ids[lost.Pair.Receiver], $"{lost.Pair.DistanceM:#,0.0} m", Summary.NameOf(lost.Pair.Cause!.Value)]));
        }
    }

    private void Forwarding()
    {
        if (_scenario.Forwarding.Hops == 0)
        {
            return;
        }

        TrafficCounts counts = _tally.Counts;
        _page.Heading("Forwarding").Tiles([
            Counted(
                "Copies sent",
                counts,
                Counter.CopiesForwarded,
                $"of {Figure.Count(counts[Counter.WarningsSent], "warning")}",
                "forwarding.copies_sent"),
            new(
                "Their airtime",
                Figure.Time(counts[Counter.ForwardedAirtimeNs]),
                "summed over vehicles and trials",
                Key: "forwarding.airtime_ms"),
            Counted(
                "Delivered by a copy",
                _tally.DeliveredByCopies,
                "before any packet of the sender's",
                "forwarding.delivered_first"),
        ]);
    }

    private void Parts()
    {
        Cell[][] rows =
        [
            .. PartFigures.Of(_tally).SelectMany(
                part => part.Figures, (part, figure) => (Cell[])[part.Part, figure.Key, Figure.Plain(figure.Value)]),
        ];
        if (rows.Length > 0)
        {
            _page.Heading("Figures of the parts").Paragraph("Counts are summed over vehicles and trials.")
                .Table(["Part", "Figure", "Value"], rows);
        }
    }

    private void Faults()
    {
        if (_scenario.Faults.Count == 0)
        {
            return;
        }

        FaultTally faults = _tally.Faults;
        _page.Heading("Faults").Table(["Fault", "When", "Fired", "Acting on"], _scenario.Faults.Select<FaultSpec, Cell[]>((fault, i) =>
        [
            Spelling.Kebab(fault.Kind),
            fault.UntilMs is { } untilMs ? $"{fault.AtMs:#,0.###} to {untilMs:#,0.###} ms" : fault.AtMs > 0 ? $"from {fault.AtMs:#,0.###} ms" : "throughout",
            faults.TrialsFired[i] == 0 ? "never" : $"in {faults.TrialsFired[i]:N0} of {Figure.Count(_tally.Trials, "trial")}",
            fault.XM is not null ? $"an emitter at ({fault.XM:0.#}, {fault.YM ?? 0:0.#}) m" : $"{faults.Targets[i] / (double)Math.Max(1, _tally.Trials):#,0.#} of the vehicles, on average",
        ]));
        _page.Paragraph("Every trial also ran without its faults, on the same random numbers.").Tiles([
            Counted("Lost only with faults", faults.LostOnlyWithFaults, "deliveries", "fault_cost.lost_only_with_faults"),
            Counted("Lost only without", faults.LostOnlyWithout, "deliveries", "fault_cost.lost_only_without_faults"),
            new("Loss rate without", SummaryText.Rate(faults.SoundLoss.Rate), $"{SummaryText.Rate(_tally.Loss.Rate)} with faults", Key: "fault_cost.without_faults.loss_rate"),
            new("Airtime lost without", Figure.Percent(StudyTally.AirtimeLost(faults.SoundCounts)), $"{Figure.Percent(StudyTally.AirtimeLost(_tally.Counts))} with faults",
                Key: "fault_cost.without_faults.background.airtime_lost"),
        ]);
    }

    private void OtherTraffic()
    {
        TrafficCounts counts = _tally.Counts;
        string silenced = _scenario.UsesInterrupts()
            ? $"{counts[Counter.Silenced] / (double)_tally.Trials:#,0.#} a trial"
            : "interrupts are off";
        _page.Heading("The cost to ordinary traffic").Tiles([
            new("Airtime lost", Figure.Percent(StudyTally.AirtimeLost(counts)), "of vehicles' time", Key: "background.airtime_lost"),
            Counted("Frames sent", counts, Counter.OrdinarySent, "on the service channel", "background.sent"),
            Counted("Frames aborted", counts, Counter.OrdinaryAborted, "cut off on the air", "background.aborted"),
            Counted("Vehicles silenced", counts, Counter.Silenced, silenced, "interrupt.silenced"),
            Counted("SIS relayed", counts, Counter.SisSent, $"after {counts[Counter.PisSent]:N0} PIS", "interrupt.sis_sent"),
            Counted("False alarms", counts, Counter.FalseAlarms, "of the detector", "interrupt.false_alarms"),
        ]);
        _page.Figures(counts[Counter.OrdinarySent] > 0 ? [RunCharts.Held(_tally), RunCharts.Reception(_tally, Band.Service, "ordinary frames")] : [RunCharts.Held(_tally)]);
        if (_scenario.Heartbeats.RateHz > 0)
        {
            _page.Heading("Heartbeats").Tiles([
                Counted("Heartbeats sent", counts, Counter.HeartbeatsSent, $"{_scenario.Heartbeats.RateHz:0.###} a second from each vehicle", "heartbeats.sent"),
                new("Channel busy", Figure.Percent(StudyTally.Share(counts, Counter.ControlBusyNs)), "as vehicles sense it", Key: "heartbeats.channel_busy_ratio"),
            ]).Figures(RunCharts.Reception(_tally, Band.Control, "heartbeats"));
        }
    }
}
