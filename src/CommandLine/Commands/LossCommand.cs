using System.CommandLine;
using System.Diagnostics;
using Emulation.Analysis.Loss;
using Emulation.Core;

namespace Emulation.Cli.Commands;

/// <summary><c>v2xemu loss</c>: Monte Carlo of the paper's collision model, and the searches built on it.</summary>
internal sealed class LossCommand
{
    private const double DefaultTargetLoss = 1e-4;
    private const long DefaultPrecisionCap = 10_000_000_000;

    private readonly Option<int> _k = new("--k") { Description = "Senders in the window.", DefaultValueFactory = _ => 30 };
    private readonly Option<string> _scheme =
        new("--scheme") { Description = "With or without cancellation.", DefaultValueFactory = _ => AlohaNames.Coded };
    private readonly Option<string> _degree = new("--degree") { Description = "Replicas of each sender: 4, a distribution such as 2:0.5,4:0.5, or auto (4 for coded-aloha, Theorem 6 for multi-replica). [default: auto]" };
    private readonly Option<double> _trials = new("--trials") { Description = "Trials, such as 1e7. In a search, the cap for each candidate. [default: 1e6; 1e10 with --precision; 400/target with --max-k]" };
    private readonly Option<double> _window = new("--window-us") { Description = "The access window T.", DefaultValueFactory = _ => 9500 };
    private readonly Option<double> _packet = new("--packet-us") { Description = "The length Tp of one replica.", DefaultValueFactory = _ => 24 };
    private readonly Option<double> _precision = new("--precision") { Description = "Run until the 95% interval is within this share of the loss rate (0.1 is ±10%), or to --trials." };
    private readonly Option<bool> _bestDegree = new("--best-degree") { Description = "Find the regular degree with the least loss for --k." };
    private readonly Option<bool> _maxK = new("--max-k") { Description = "Find the most senders that meet --target-loss, with --degree or else with any regular degree." };
    private readonly Option<double> _targetLoss = new("--target-loss") { Description = "The message loss rate that --max-k must meet. [default: 1e-4]" };
    private readonly Option<bool> _search = new("--search") { Description = "Search for a degree distribution that beats the best regular degree, and confirm it on fresh seeds." };
    private readonly Option<int?> _maxDegree = new("--max-degree") { Description = "The largest degree that a search may use." };
    private readonly Option<int> _threads = new("--threads") { Description = "Threads. They do not change the result.", DefaultValueFactory = _ => Environment.ProcessorCount };
    private readonly Option<long> _seed = new("--seed") { Description = "One seed gives one result.", DefaultValueFactory = _ => 1 };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document." };

    public static Command Create() => new LossCommand().Build();

    private static long ToNs(double us) => Units.UsToNs(double.IsNaN(us) ? 0 : Math.Clamp(us, 0, CollisionModel.MaxWindowNs));

    private static bool Given(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    private Command Build()
    {
        _scheme.AcceptOnlyFromAmong(AlohaNames.Coded, AlohaNames.MultiReplica);
        var command = new Command(
            "loss", "Estimate the loss of coded or multi-replica ALOHA in the paper's collision model. Example: v2xemu loss --k 30 --degree 4 --trials 1e7")
        {
            _k, _scheme, _degree, _trials, _window, _packet, _precision, _bestDegree, _maxK, _targetLoss, _search, _maxDegree, _threads, _seed, _json,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), CancellationToken.None));
        return command;
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        RejectConflicts(parsed);
        LossReport report;
        try
        {
            using var progress = new ProgressLine();
            report = Compute(parsed, new LossOptions
            {
                Seed = parsed.GetValue(_seed),
                Threads = parsed.GetValue(_threads),
                Progress = Console.IsErrorRedirected ? null : progress.Show,
                Cancellation = cancellation,
            });
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Interrupted;
        }

        parsed.InvocationConfiguration.Output.WriteLine(parsed.GetValue(_json) ? report.Json(parsed.GetValue(_seed)) : report.Text());
        return ExitCode.Done;
    }

    private LossReport Compute(ParseResult parsed, LossOptions options)
    {
        AlohaScheme scheme =
            parsed.GetValue(_scheme) == AlohaNames.Coded ? AlohaScheme.Coded : AlohaScheme.MultiReplica;
        string? degree = parsed.GetValue(_degree) is "auto" ? null : parsed.GetValue(_degree);
        var model = new CollisionModel(scheme, parsed.GetValue(_k), DegreeText.Parse(degree ?? "1"), ToNs(parsed.GetValue(_window)), ToNs(parsed.GetValue(_packet)));
        int? maxDegree = parsed.GetValue(_maxDegree);
        if (parsed.GetValue(_maxK))
        {
            double target = Given(parsed, _targetLoss) ? parsed.GetValue(_targetLoss) : DefaultTargetLoss;
            return LossReport.Of(CapacitySearch.MaxK(model, target, WithTrials(CapacitySearch.SuggestedTrials(target)), degree is null, maxDegree), target);
        }

        model = degree is null ? model.WithAutoDegree() : model;
        if (Given(parsed, _precision))
        {
            double precision = parsed.GetValue(_precision);
            return LossReport.Of(LossSampler.RunToPrecision(model, precision, WithTrials(DefaultPrecisionCap)), precision);
        }

        options = WithTrials(options.Trials);
        return parsed.GetValue(_bestDegree) ? LossReport.Of(DegreeSearch.Best(model, options, maxDegree))
            : parsed.GetValue(_search) ? LossReport.Of(DistributionSearch.Run(model, options, maxDegree))
            : new LossReport(LossSampler.Run(model, options));

        LossOptions WithTrials(long byDefault)
        {
            double trials = Given(parsed, _trials) ? parsed.GetValue(_trials) : byDefault;
            return double.IsInteger(trials) ? options with { Trials = (long)trials } : throw new BadInputException("--trials must be a whole number, such as 1e7.");
        }
    }

    /// <summary>An option that would be ignored is refused, so that nobody takes the answer for that of another question.</summary>
    private void RejectConflicts(ParseResult parsed)
    {
        Option[] modes = [.. new[] { _bestDegree, _maxK, _search }.Where(parsed.GetValue), .. Given(parsed, _precision) ? [_precision] : Array.Empty<Option>()];
        Option? mode = modes.FirstOrDefault();
        bool choosesDegree = mode == _bestDegree || mode == _search;
        string? problem =
            modes.Length > 1 ? $"{modes[0].Name} and {modes[1].Name} ask different questions: give one of them."
            : choosesDegree && Given(parsed, _degree) ? $"{mode!.Name} chooses the degree: leave out --degree, or limit it with --max-degree."
            : mode == _maxK && Given(parsed, _k) ? "--max-k chooses K: leave out --k."
            : mode != _maxK && Given(parsed, _targetLoss) ? "--target-loss needs --max-k."
            : Given(parsed, _maxDegree) && !choosesDegree && (mode != _maxK || Given(parsed, _degree)) ? "--max-degree needs --best-degree, --search, or --max-k without --degree."
            : null;
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }
    }

    /// <summary>One line of the terminal, redrawn at most five times a second and wiped at the end.</summary>
    private sealed class ProgressLine : IDisposable
    {
        private readonly Stopwatch _sinceDrawn = Stopwatch.StartNew();
        private int _width;

        public void Show(LossEstimate estimate)
        {
            if (_sinceDrawn.ElapsedMilliseconds >= 200)
            {
                string degrees = estimate.Model.Degrees.Terms.Count == 1 ? $"degree {estimate.Model.Degrees.MaxDegree}" : "irregular";
                string line = $"K = {estimate.Model.K}, {degrees}: {estimate.Trials:N0} trials, loss {estimate.Message.Rate:0.00e0}";
                _width = Math.Max(_width, line.Length);
                Console.Error.Write('\r' + line.PadRight(_width));
                _sinceDrawn.Restart();
            }
        }

        public void Dispose() => Console.Error.Write(_width == 0 ? "" : $"\r{new string(' ', _width)}\r");
    }
}
