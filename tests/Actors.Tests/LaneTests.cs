using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Dispatch;
using Emulation.Orchestrator;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Emulation.Actors.Tests;

public class LaneTests
{
    // Only there to end a test that hangs.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Lanes_run_their_tasks_in_order_and_on_no_more_threads_than_allowed(int limit)
    {
        const int Tasks = 3000;
        var threads = new LaneThreads(limit, TimeSpan.Zero);
        (ExecutorService Lane, List<int> Done)[] lanes = [.. Enumerable.Range(0, 7).Select(lane => (threads.NewLane($"{lane}"), new List<int>()))];
        using var left = new CountdownEvent(lanes.Length * Tasks);
        int running = 0, excess = 0;

        Parallel.ForEach(lanes, entry => Array.ForEach([.. Enumerable.Range(0, Tasks)], task => Post(entry.Lane, () =>
        {
            Interlocked.Add(ref excess, Interlocked.Increment(ref running) > limit ? 1 : 0);
            entry.Done.Add(task);
            Thread.SpinWait(20);
            Interlocked.Decrement(ref running);
            left.Signal();
        })));

        Assert.True(left.Wait(Patience));
        Assert.All(lanes, entry => Assert.Equal(Enumerable.Range(0, Tasks), entry.Done));
        Assert.Equal(0, excess);
    }

    [Fact]
    public void A_lane_that_never_runs_dry_lets_another_take_a_turn()
    {
        var threads = new LaneThreads(1, TimeSpan.FromMilliseconds(1));
        ExecutorService endless = threads.NewLane("endless");
        var served = new TaskCompletionSource();
        void Again() => Post(endless, served.Task.IsCompleted ? () => { } : Again);

        Again();
        Post(threads.NewLane("other"), served.SetResult);

        Assert.True(SpinWait.SpinUntil(() => served.Task.IsCompleted, Patience));
    }

    [Fact]
    public void While_one_thread_is_held_up_the_other_serves_all_remaining_lanes()
    {
        var threads = new LaneThreads(2, TimeSpan.FromMilliseconds(1));
        using var others = new CountdownEvent(3);
        using var released = new ManualResetEventSlim();

        Post(threads.NewLane("held"), () =>
        {
            others.Wait();
            released.Set();
        });
        Array.ForEach(["a", "b", "c"], id => Post(threads.NewLane(id), () => others.Signal()));

        Assert.True(released.Wait(Patience));
    }

    [Fact]
    public void A_lane_works_again_after_its_idle_thread_has_ended()
    {
        ExecutorService lane = new LaneThreads(1, TimeSpan.Zero).NewLane("lane");
        using var seen = new BlockingCollection<Thread>();

        Post(lane, () => seen.Add(Thread.CurrentThread));
        Assert.True(seen.TryTake(out Thread? first, Patience) && first.Join(Patience));
        Post(lane, () => seen.Add(Thread.CurrentThread));

        Assert.True(seen.TryTake(out _, Patience));
    }

    [Fact]
    public async Task An_actor_that_throws_in_a_local_system_is_logged_with_its_exception()
    {
        var sink = new FirstWithException("thrown on a lane");
        Log.Logger = new LoggerConfiguration().WriteTo.Sink(sink).CreateLogger();
        using ActorSystem system = Lanes.StartLocalSystem(1);

        system.ActorOf(ActorRecipe.Of(() => new Thrower(), Lanes.Name(0))).Tell("thrown on a lane");

        Assert.Equal(LogEventLevel.Error, (await sink.Found.Task.WaitAsync(Patience)).Level);
    }

    private static void Post(ExecutorService lane, Action task) => lane.Execute(new ActionRunnable(task));

    private sealed class Thrower : UntypedActor
    {
        protected override void OnReceive(object message) => throw new InvalidOperationException((string)message);
    }

    private sealed class FirstWithException(string message) : ILogEventSink
    {
        public TaskCompletionSource<LogEvent> Found { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Emit(LogEvent logEvent) => _ = logEvent.Exception?.Message == message && Found.TrySetResult(logEvent);
    }
}
