namespace Emulation.Cli;

/// <summary>
/// Says how far a run is at a steady pace, in the log and as plain text, also while no trial finishes.
/// </summary>
internal sealed class ProgressLines : IAsyncDisposable
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    private readonly string _name;
    private readonly TextWriter _output;
    private readonly TimeProvider _clock;
    private readonly long _startedAt;
    private readonly ITimer _timer;
    private (TimeSpan Elapsed, double Done)? _firstLine;
    private double _done;
    private double _trials;
    private double _doneAtFirst = -1;

    public ProgressLines(string name, double trials, TextWriter output, TimeProvider clock)
    {
        _name = name;
        _trials = trials;
        _output = output;
        _clock = clock;
        _startedAt = clock.GetTimestamp();
        _timer = clock.CreateTimer(_ => Write(), null, Interval, Interval);
    }

    /// <summary>How many are expected in all.</summary>
    public double Trials
    {
        get => Volatile.Read(ref _trials);
        set => Volatile.Write(ref _trials, value);
    }

    /// <summary>Takes the number of trials done, from any thread.</summary>
    public void Report(double done)
    {
        Interlocked.CompareExchange(ref _doneAtFirst, done, -1);
        Volatile.Write(ref _done, done);
    }

    /// <summary>How long some more trials take at the pace of those run so far, if there were any.</summary>
    public string? TimeFor(double trials)
    {
        double run = _done - _doneAtFirst;
        return run > 0 ? Clock(trials * _clock.GetElapsedTime(_startedAt).TotalSeconds / run) : null;
    }

    public ValueTask DisposeAsync() => _timer.DisposeAsync();

    private static string Clock(double seconds)
    {
        long whole = (long)Math.Round(seconds);
        return $"{whole / 3600}:{whole / 60 % 60:00}:{whole % 60:00}";
    }

    private void Write()
    {
        double done = Volatile.Read(ref _done);
        double trials = Trials;
        TimeSpan elapsed = _clock.GetElapsedTime(_startedAt);
        string line = $"{_name}: {Math.Floor(done):N0} of {trials:N0} trials ({Math.Floor(100 * done / trials)}%) "
            + $"after {Clock(elapsed.TotalSeconds)}";

        // The pace counts from the first line, which leaves out the trials that a resumed run only read.
        _firstLine ??= (elapsed, done);
        (TimeSpan elapsedThen, double doneThen) = _firstLine.Value;
        if (done > doneThen)
        {
            double secondsEach = (elapsed - elapsedThen).TotalSeconds / (done - doneThen);
            line += $", about {Clock((trials - done) * secondsEach)} left";
        }

        RunLog.FileOnly.ForContext("TrialsDone", done).Information("{Progress:l}", line);
        try
        {
            _output.WriteLine(line);
        }
        catch (IOException)
        {
            // A full disk behind standard error must not end the process from a timer.
        }
    }
}
