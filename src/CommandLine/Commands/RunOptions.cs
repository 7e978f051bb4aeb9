using System.CommandLine;
using System.CommandLine.Parsing;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Commands;

/// <summary>The options that every command which runs a study has.</summary>
/// <param name="decides">Whether the command always runs until it is decided.</param>
internal sealed class RunOptions(bool decides = false)
{
    private const int MaxThreads = 1024;
    private const string DefaultMaxTrials = "1000000";

    private readonly Option<string[]> _sets = new("--set") { Description = "Override a key, such as access.degree=3. Repeatable.", HelpName = "KEY=VALUE" };
    private readonly Option<string> _seed = new("--seed") { Description = "One seed gives one result.", HelpName = "N" };
    private readonly Option<string> _trials = new("--trials") { Description = "Independent trials, such as 300 or 4e4.", HelpName = "N" };
    private readonly Option<int?> _workers = new("--workers") { Description = "Run on this many worker processes, started on this host and ended afterwards.", HelpName = "N" };
    private readonly ClusterOptions _cluster = new();

    private readonly Option<string> _until = new Option<string>("--until")
    {
        Description = "Stop at the first trial that decides target.loss_rate.",
    }.AcceptOnlyFromAmong("decided");

    private readonly Option<string> _maxTrials = new("--max-trials")
    {
        Description = $"The most trials of a run until decided. [default: {DefaultMaxTrials}]",
        HelpName = "N",
    };

    private readonly Option<Tables> _tables = new("--tables")
    {
        Description = "Beside trials.csv, write all deliveries and vehicles, only the lost deliveries, or neither.",
        HelpName = "all|lost|none",
        DefaultValueFactory = _ => decides ? Tables.Lost : Tables.All,
    };

    public Option<string> Out { get; } = new("--out") { Description = "The result folder. [default: a fresh results/NAME-N]", HelpName = "DIR" };

    public Option<bool> Overwrite { get; } = new("--overwrite") { Description = "Replace the results already in --out." };

    public Option<bool> Resume { get; } = new("--resume") { Description = "Continue the study in --out from its journal, or extend it with more --trials." };

    public Option<bool> Json { get; } = new("--json") { Description = "Print the summary as one JSON document." };

    public Option<bool> Verbose { get; } = new("--verbose") { Description = "Log more, and to standard error too." };

    public Option<int> Threads { get; } = NewThreadsOption();

    public Option<Split?> Split { get; } = new("--split") { Description = "Share out each trial's vehicles, or whole trials. [default: vehicles for one trial, else trials]" };

    public static Option<int> NewThreadsOption() => new("--threads")
    {
        Description = "Threads in each process. They do not change the result.",
        HelpName = "N",
        DefaultValueFactory = _ => Environment.ProcessorCount,
        Validators = { RequireSensibleThreads },
    };

    public void AddTo(Command command)
    {
        Option[] options =
        [
            _sets, _seed, _trials, _until, _maxTrials, _tables, Out, Resume, Overwrite, Json,
            Threads, _workers, .. _cluster.All, Split, Verbose,
        ];
        foreach (Option option in options)
        {
            command.Add(option);
        }
    }

    /// <summary>Every override, as KEY=VALUE.</summary>
    public IReadOnlyList<string> Sets(ParseResult parsed) =>
    [
        .. RunsUntilDecided(parsed)
            ? ["target.until_decided=true", $"trials={DefaultMaxTrials}"]
            : Array.Empty<string>(),
        .. parsed.GetValue(_sets) ?? [],
        .. parsed.GetValue(_seed) is { } seed ? [$"seed={seed}"] : Array.Empty<string>(),
        .. TrialsGiven(parsed) is { } trials ? [$"trials={trials}"] : Array.Empty<string>(),
    ];

    public RunStyle Style(ParseResult parsed) =>
        new() { Split = parsed.GetValue(Split), Tables = parsed.GetValue(_tables) };

    /// <summary>The source of a scenario that is to run with these options.</summary>
    public StudySource SourceOf(string? fileOrExample, ParseResult parsed) =>
        new(fileOrExample) { RunsElsewhere = _cluster.AnyGiven(parsed) };

    /// <summary>Where the trials run. Unless told otherwise, local workers share this host's processors.</summary>
    public ITrialRunner NewRunner(ParseResult parsed, PartSet parts)
    {
        int workers = parsed.GetValue(_workers) ?? 0;
        int threads = parsed.GetValue(Threads);
        if (workers is < 0 or > ClusterFile.MaxWorkers)
        {
            throw new BadInputException($"--workers must be from 0 to {ClusterFile.MaxWorkers}, not {workers}.");
        }

        if (workers == 0 && !_cluster.AnyGiven(parsed))
        {
            return new LocalRunner(threads);
        }

        bool threadsGiven = parsed.GetResult(Threads) is { Implicit: false };
        int threadsEach = threadsGiven ? threads : Math.Max(1, threads / Math.Max(1, workers));
        return NewClusterRunner(parsed, parts, workers, threadsEach);
    }

    public IfNotEmpty IfNotEmpty(ParseResult parsed) => (parsed.GetValue(Resume), parsed.GetValue(Overwrite)) switch
    {
        (true, true) => throw new BadInputException("--resume keeps the results in --out and --overwrite replaces them. Choose one."),
        (true, _) when parsed.GetValue(Out) is null => throw new BadInputException("--resume needs --out, the folder of the study to continue."),
        (true, _) => Reporting.IfNotEmpty.Resume,
        (_, true) => Reporting.IfNotEmpty.Overwrite,
        _ => Reporting.IfNotEmpty.Refuse,
    };

    private bool RunsUntilDecided(ParseResult parsed) => decides || parsed.GetValue(_until) is not null;

    private string? TrialsGiven(ParseResult parsed) => (parsed.GetValue(_trials), parsed.GetValue(_maxTrials)) switch
    {
        (not null, not null) =>
            throw new BadInputException("--trials and --max-trials both set the number of trials. Give one."),
        (_, not null) when !RunsUntilDecided(parsed) =>
            throw new BadInputException("--max-trials needs --until decided."),
        var (trials, most) => trials ?? most,
    };

    // A method of its own, so that a run in one process does not even load Akka.Cluster.
    private ClusterRunner NewClusterRunner(ParseResult parsed, PartSet parts, int workers, int threads)
    {
        LocalWorkerCommand? local =
            workers == 0 ? null : WorkerCommand.Local(workers, threads, _cluster.ForLocalWorker(parsed));
        return new(_cluster.ForCoordinator(parsed), local, parts);
    }

    private static void RequireSensibleThreads(OptionResult result)
    {
        if (result.Tokens is [var token] && int.TryParse(token.Value, out int threads) && threads is < 1 or > MaxThreads)
        {
            result.AddError($"--threads must be from 1 to {MaxThreads}, not {threads}.");
        }
    }
}
