using System.CommandLine;
using System.Globalization;
using Emulation.Analysis.Detecting;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Cli.Commands;

/// <summary><c>v2xemu detect</c>: miss and false-alarm rates from samples through the real detectors.</summary>
internal sealed class DetectCommand
{
    private static readonly DetectionExperiment Defaults = new(DetectorKind.Robust, InterruptKind.Pis, -32);

    private readonly Option<string> _detector = Choice("--detector", "The paper's fixed threshold, or the test that depends on no level or offset.", "robust", "paper");
    private readonly Option<string> _signal = Choice("--signal", "What is sent. With none, a trial is one window of N·Q lags.", "pis", "sis", "none");
    private readonly Option<double> _sinr = Number("--sinr-db", "The signal over noise and Wi-Fi, in one sample.", Defaults.SinrDb);
    private readonly Option<double> _trials = Number("--trials", "Trials, such as 300 or 1e5.", 2000.0);
    private readonly Option<int> _n = Number("--n", "The length of the Zadoff-Chu sequence: a power of two from 64 to 4096.", Defaults.N);
    private readonly Option<string> _band =
        Choice("--band", "The ISM band, or the guard subcarriers, where N is 16 or else 32.", "ism", "guard");
    private readonly Option<int> _antennas = Number("--antennas", "Receive antennas: 1 or 2.", Defaults.Antennas);
    private readonly Option<int> _q = Number("--q", "The length of the m-sequence: 31, 63, 127 or 255.", Defaults.Q);
    private readonly Option<double> _offset = Number("--offset-hz", "Shifts the carrier, but not the sample clock.", Defaults.OffsetHz);
    private readonly Option<double> _search = Number("--search-hz", "The half-width of the offsets that the robust detector searches.", Defaults.SearchHz);
    private readonly Option<string> _delay = new("--delay-samples")
    {
        Description = "How long after a whole sample the signal starts. On a road any fraction occurs: use random.",
        HelpName = "X|random",
        DefaultValueFactory = _ => "0",
    };

    private readonly Option<string> _interference = Choice("--interference", "Thermal noise alone, or with 20 MHz Wi-Fi OFDM.", "white", "wifi");
    private readonly Option<double> _wifiInr = Number("--wifi-inr-db", "Wi-Fi over thermal noise, with --interference wifi.", Defaults.WifiInrDb);
    private readonly Option<double> _falseAlarms = Number("--false-alarm-rate", "For each signal, in a window of N·Q lags.", Defaults.FalseAlarmRate);
    private readonly Option<bool> _tilted = new("--importance-sampling") { Description = "Estimate a miss rate too small to count, from weighted trials." };
    private readonly Option<int> _threads = RunOptions.NewThreadsOption();
    private readonly Option<long> _seed = Number("--seed", "One seed gives one result.", 1L);
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document." };

    public static Command Create() => new DetectCommand().Build();

    private static Option<T> Number<T>(string name, string description, T byDefault) =>
        new(name) { Description = description, HelpName = "N", DefaultValueFactory = _ => byDefault };

    private static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description, DefaultValueFactory = _ => choices[0] }.AcceptOnlyFromAmong(choices);

    private static double? DelayOf(string text)
    {
        if (text == "random")
        {
            return null;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double samples)
            ? samples
            : throw new BadInputException(
                $"--delay-samples must be a number, such as 0.5, or random, not {TerminalText.Quote(text)}.");
    }

    private Command Build()
    {
        var command = new Command(
            "detect",
            "Measure an interrupt detector's misses and false alarms on real samples.\nExample: v2xemu detect --detector paper --signal pis --sinr-db -32 --trials 2000")
        {
            _detector, _signal, _sinr, _trials, _n, _q, _offset, _search, _delay, _interference, _wifiInr,
            _band, _antennas, _falseAlarms, _tilted, _threads, _seed, _json,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            DetectionExperiment experiment = Experiment(parsed);
            double trials = parsed.GetValue(_trials);
            var options = new DetectionOptions(double.IsInteger(trials) ? (long)trials : throw new BadInputException("--trials must be a whole number, such as 2000 or 1e5."))
            {
                Seed = parsed.GetValue(_seed),
                Threads = parsed.GetValue(_threads),
                Cancellation = cancellation,
            };
            DetectionReport report = await ProgressBar.ShowAsync("detect", trials, progress =>
                Task.Run(() => DetectionReport.Measure(experiment, options with { Progress = progress }, parsed.GetValue(_tilted))));
            await parsed.InvocationConfiguration.Output.WriteAsync(parsed.GetValue(_json) ? Summary.ToText(report.Json) : report.Text);
            return ExitCode.Done;
        });
        return command;
    }

    private DetectionExperiment Experiment(ParseResult parsed)
    {
        var interference = Enum.Parse<Interference>(parsed.GetRequiredValue(_interference), ignoreCase: true);
        if (interference != Interference.Wifi && parsed.GetResult(_wifiInr) is { Implicit: false })
        {
            throw new BadInputException("--wifi-inr-db needs --interference wifi.");
        }

        var band = Enum.Parse<InterruptBand>(parsed.GetRequiredValue(_band), ignoreCase: true);
        bool isNGiven = parsed.GetResult(_n) is { Implicit: false };
        return new(
            Enum.Parse<DetectorKind>(parsed.GetRequiredValue(_detector), ignoreCase: true),
            Enum.TryParse(parsed.GetValue(_signal), ignoreCase: true, out InterruptKind sent) ? sent : null,
            parsed.GetValue(_sinr))
        {
            Band = band,
            Antennas = parsed.GetValue(_antennas),
            N = isNGiven ? parsed.GetValue(_n) : new InterruptSpec { Band = band }.BlockSamples(),
            Q = parsed.GetValue(_q),
            OffsetHz = parsed.GetValue(_offset),
            SearchHz = parsed.GetValue(_search),
            DelaySamples = DelayOf(parsed.GetRequiredValue(_delay)),
            Interference = interference,
            WifiInrDb = parsed.GetValue(_wifiInr),
            FalseAlarmRate = parsed.GetValue(_falseAlarms),
        };
    }
}
