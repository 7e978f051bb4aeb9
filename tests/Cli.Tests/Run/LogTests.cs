using System.Text.Json.Nodes;
using Serilog;
using Serilog.Core;

namespace Emulation.Cli.Tests;

public sealed class LogTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Two_writers_of_one_log_lose_no_line()
    {
        using (Logger first = Open("log"), second = Open("log"))
        {
            for (int number = 0; number < 6; number++)
            {
                (number % 2 == 0 ? first : second).Information("Line {Number}", number);
            }
        }

        Assert.Equal([0, 1, 2, 3, 4, 5],
            File.ReadLines(_tool.PathOf("log")).Select(line => (int)JsonNode.Parse(line)!["Number"]!));
    }

    [Fact]
    public void A_log_grows_beyond_a_gigabyte()
    {
        // A hole, which takes no room on the disk.
        const long Bytes = (1L << 30) + 1;
        using (FileStream file = File.Create(_tool.PathOf("log")))
        {
            file.SetLength(Bytes);
        }

        using (Logger log = Open("log"))
        {
            log.Information("More");
        }

        Assert.True(new FileInfo(_tool.PathOf("log")).Length > Bytes);
    }

    [Fact]
    public void A_log_that_cannot_be_opened_is_refused_and_a_full_one_is_reported_once()
    {
        _tool.WriteCluster("wait_s: 1");
        string[] worker = ["worker", "--cluster", "cluster.yaml", "--once", "--log"];

        string refused = _tool.Run([.. worker, "cluster.yaml/log"]).Expect(2).Stderr;
        string full = _tool.Run([.. worker, "/dev/full"]).Expect(1).Stderr;

        Assert.StartsWith("--log: Cannot write the log 'cluster.yaml/log'", refused, StringComparison.Ordinal);
        Assert.Single(full.Split('\n'), line => line.Contains("Cannot write the log", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Progress_lines_give_the_time_left_at_the_pace_since_the_first()
    {
        var clock = new HandClock();
        using var output = new StringWriter();
        await using var lines = new ProgressLines("town", 1000, output, clock);

        // A resumed run has 400 trials at once.
        foreach (double done in (double[])[400, 400, 402.5])
        {
            lines.Report(done);
            clock.Tick();
        }

        Assert.Equal(
            [
                "town: 400 of 1,000 trials (40%) after 0:00:30",
                "town: 400 of 1,000 trials (40%) after 0:01:00",
                "town: 402 of 1,000 trials (40%) after 0:01:30, about 3:59:00 left",
            ],
            output.ToString().TrimEnd().Split(Environment.NewLine));
    }

    private Logger Open(string file) =>
        new LoggerConfiguration().WriteTo.Sink(new LogFile(_tool.PathOf(file))).CreateLogger();

    /// <summary>A clock that moves on by its one timer's period when it is told to.</summary>
    private sealed class HandClock : TimeProvider
    {
        private TimerCallback? _callback;
        private TimeSpan _period;
        private TimeSpan _now;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => _now.Ticks;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            _callback = callback;
            _period = period;
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public void Tick()
        {
            _now += _period;
            _callback!(null);
        }
    }
}
