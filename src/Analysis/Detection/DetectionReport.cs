using System.Text.Json.Nodes;
using Emulation.Analysis.Formulas;
using Emulation.Analysis.Loss;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using static System.FormattableString;

namespace Emulation.Analysis.Detecting;

/// <summary>What <c>v2xemu detect</c> measured, as text and as JSON.</summary>
internal sealed class DetectionReport
{
    private readonly DetectionExperiment _experiment;
    private readonly List<string> _lines = [];

    private DetectionReport(DetectionExperiment experiment, DetectionOptions options, bool tilted)
    {
        _experiment = experiment;
        bool wifi = experiment.Interference == Interference.Wifi;
        Json = new()
        {
            ["detector"] = Spelling.Kebab(experiment.Detector),
            ["signal"] = experiment.Sent is { } kind ? Spelling.Kebab(kind) : "none",
            ["sinr_db"] = experiment.Sent is null ? null : experiment.SinrDb,
            ["n"] = experiment.N,
            ["q"] = experiment.Q,
            ["band"] = Spelling.Kebab(experiment.Band),
            ["antennas"] = experiment.Antennas,
            ["signal_us"] = experiment.N * experiment.Q * 1e6 / experiment.Settings.SampleRateHz,
            ["offset_hz"] = experiment.OffsetHz,
            ["search_hz"] = experiment.SearchHz,
            ["delay_samples"] = experiment.DelaySamples is { } samples ? samples : "random",
            ["interference"] = Spelling.Kebab(experiment.Interference),
            ["wifi_inr_db"] = wifi ? experiment.WifiInrDb : null,
            ["false_alarm_rate"] = experiment.FalseAlarmRate,
            ["trials"] = options.Trials,
            ["seed"] = options.Seed,
            ["method"] = tilted ? "importance_sampling" : "counting",
            ["pis_rate"] = null,
            ["sis_rate"] = null,
        };
        string signal = experiment.Sent is { } sent ? Invariant($"A {Name(sent)} at {experiment.SinrDb} dB SINR and {experiment.OffsetHz} Hz offset") : "No signal";
        _lines.Add(Invariant($"{signal}, in {(wifi ? "Wi-Fi" : "white noise")}, to the {Spelling.Kebab(experiment.Detector)} detector (N = {experiment.N}, Q = {experiment.Q})."));
        if (experiment.Band == InterruptBand.Guard)
        {
            double lengthUs = experiment.N * experiment.Q * 1e6 / experiment.Settings.SampleRateHz;
            _lines.Add(Invariant($"On the guard subcarriers, 1.72 MHz wide, a signal lasts {lengthUs:F0} µs."));
        }

        if (experiment.Antennas == 2)
        {
            _lines.Add("Two antennas hear it at that SINR each, with their own phase and noise.");
        }

        if (experiment.Sent is not null)
        {
            _lines.Add(DescribeDelay(experiment.DelaySamples));
        }

        _lines.Add(Invariant($"{options.Trials:N0} trials, {(tilted ? "by importance sampling" : "counted")}, with 95% intervals."));
        _lines.Add("");
    }

    public JsonObject Json { get; }

    public string Text => string.Join('\n', _lines) + "\n";

    public static DetectionReport Measure(DetectionExperiment experiment, DetectionOptions options, bool importanceSampling)
    {
        var sampler = new DetectionSampler(experiment, options);
        var report = new DetectionReport(experiment, options, importanceSampling);
        if (importanceSampling)
        {
            report.Add(sampler.TiltMisses());
        }
        else
        {
            report.Add(sampler.Count(), options.Trials);
        }

        return report;
    }

    private static string Name(InterruptKind kind) => kind == InterruptKind.Pis ? "PIS" : "SIS";

    private static string DescribeDelay(double? samples) => samples switch
    {
        null => "It starts at a random fraction of a sample, as on a road.",
        0 => "It starts on a whole sample, which is the best case. --delay-samples random gives any fraction.",
        _ => Invariant($"It starts {samples} samples after a whole sample."),
    };

    private static string Number(double rate) => rate is 0 or >= 1e-3 ? Invariant($"{rate:G4}") : Invariant($"{rate:0.00e0}");

    private void Add(DetectionCounts counts, long trials)
    {
        foreach ((InterruptKind kind, RateEstimate rate) in new[] { (InterruptKind.Pis, counts.Pis), (InterruptKind.Sis, counts.Sis) })
        {
            AddRate(Spelling.Kebab(kind), $"{(kind == _experiment.Sent ? "" : "False ")}{Name(kind)} declared", rate);
        }

        if (_experiment.Sent is not { } sent)
        {
            _lines.Add(Invariant($"A trial is one window of {_experiment.N * _experiment.Q:N0} lags, for which each rate is set to {Number(_experiment.FalseAlarmRate)}."));
            return;
        }

        AddRate("side_lobe", $"{Name(sent)} away from its peak", counts.SideLobe);
        RateEstimate miss = DetectionSampler.Share(trials - (sent == InterruptKind.Pis ? counts.Pis : counts.Sis).Lost, trials);
        AddMiss(miss);
        double earlyUs = counts.EarlyLags * 1e6 / _experiment.Settings.SampleRateHz;
        Json["earliest_side_lobe_us"] = earlyUs;
        if (earlyUs > 0)
        {
            _lines.Add(Invariant($"The earliest {Name(sent)} was declared {earlyUs:F1} µs too soon."));
        }

        if (miss.Lost == 0)
        {
            _lines.Add("Nothing was missed. --importance-sampling estimates miss rates too small to count.");
        }
    }

    private void Add(TiltedMisses tilted)
    {
        (RateEstimate miss, InterruptKind sent) = (tilted.Miss, _experiment.Sent!.Value);
        Json[$"{Spelling.Kebab(sent)}_rate"] = 1 - miss.Rate;
        Json[$"{Spelling.Kebab(sent)}_ci95"] = new JsonArray(1 - miss.High, 1 - miss.Low);
        AddMiss(miss);
        (Json["effective_misses"], Json["resolved"]) = (tilted.EffectiveMisses, tilted.Resolved);
        _lines.Add(tilted.Resolved
            ? Invariant($"The weighted trials are worth {tilted.EffectiveMisses:F0} counted misses.")
            : "Unresolved: too few trials carry the weight. Raise --trials, or lower the SINR if the rate is under about 1e-100.");
    }

    private void AddMiss(RateEstimate miss)
    {
        AddRate("miss", "Missed", miss);

        // Beyond a small part of the block rate the peak moves to another lag, of which the theorem says nothing.
        // Nor does it cover a signal that two lags share.
        bool onOneLag = _experiment.DelaySamples is { } samples && double.IsInteger(samples);
        if (_experiment.Detector == DetectorKind.Paper
            && _experiment is { Band: InterruptBand.Ism, Antennas: 1 }
            && onOneLag
            && Math.Abs(_experiment.OffsetHz) * _experiment.N < _experiment.Settings.SampleRateHz / 2)
        {
            double sinrDb = _experiment.SinrDb - InterruptCorrelation.CoherentLossDb(_experiment.OffsetHz, _experiment.N, _experiment.Q);
            double formula = new NeymanPearson(_experiment.N, _experiment.Q, _experiment.FalseAlarmRate).MissRate(sinrDb);
            Json["formula"] = formula;
            _lines.Add($"{"Theorem 4, corrected",-26}{Number(formula)}");
        }
    }

    private void AddRate(string key, string label, RateEstimate rate)
    {
        Json[$"{key}_rate"] = rate.Rate;
        Json[$"{key}_ci95"] = new JsonArray(rate.Low, rate.High);
        _lines.Add($"{label,-26}{Number(rate.Rate),-10} ({Number(rate.Low)} to {Number(rate.High)})");
    }
}
