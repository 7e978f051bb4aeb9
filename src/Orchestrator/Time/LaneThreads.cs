using System.Diagnostics;
using Akka.Dispatch;

namespace Emulation.Orchestrator;

/// <summary>
/// A few threads that serve any number of lanes. When more lanes have work than there are threads they take turns, so
/// they all finish together even if one core is slower or lent to something else.
/// </summary>
internal sealed class LaneThreads(int limit, TimeSpan turn)
{
    private const int YieldsBeforeSleep = 50;

    // Idle threads end by themselves, so there is nothing to shut down.
    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(2);

    private readonly Queue<Lane> _ready = new();
    private volatile int _readyCount;
    private int _threads;
    private int _idle;

    /// <summary>An executor that runs its tasks one at a time and in order.</summary>
    public ExecutorService NewLane(string id) => new Lane(this, id);

    private void Add(Lane lane)
    {
        lock (_ready)
        {
            _ready.Enqueue(lane);
            _readyCount = _ready.Count;
            Monitor.Pulse(_ready);
            if (_readyCount > _idle && _threads < limit)
            {
                new Thread(Serve) { IsBackground = true, Name = $"lanes-{_threads++}" }.UnsafeStart();
            }
        }
    }

    private void Serve()
    {
        for (Lane? lane = Exchange(null); lane is not null;)
        {
            long startedAt = Stopwatch.GetTimestamp();
            bool busy;
            do
            {
                busy = lane.RunNext();
            }
            while (busy && (_readyCount == 0 || Stopwatch.GetElapsedTime(startedAt) < turn));

            // A cluster's next round is often only microseconds away, and waking from sleep takes longer.
            for (int i = 0; i < YieldsBeforeSleep && !busy && _readyCount == 0; i++)
            {
                Thread.Yield();
            }

            lane = Exchange(busy ? lane : null);
        }
    }

    private Lane? Exchange(Lane? unfinished)
    {
        lock (_ready)
        {
            if (unfinished is not null)
            {
                _ready.Enqueue(unfinished);
            }

            for (bool woken = true; woken && _ready.Count == 0; _idle--)
            {
                _idle++;
                woken = Monitor.Wait(_ready, IdleLife);
            }

            _threads -= _ready.TryDequeue(out Lane? next) ? 0 : 1;
            _readyCount = _ready.Count;
            return next;
        }
    }

    private sealed class Lane(LaneThreads threads, string id) : ExecutorService(id)
    {
        private readonly Queue<IRunnable> _tasks = new();
        private readonly Lock _lock = new();

        // Whether the lane is with a thread, or waiting for one.
        private bool _active;

        public override void Execute(IRunnable run)
        {
            lock (_lock)
            {
                _tasks.Enqueue(run);
                if (_active)
                {
                    return;
                }

                _active = true;
            }

            threads.Add(this);
        }

        public override void Shutdown()
        {
            // Akka calls this when the lane's last actor has stopped, and may use the lane again later.
        }

        /// <summary>Returns false, and gives the lane up, if it had no task.</summary>
        public bool RunNext()
        {
            IRunnable? task;
            lock (_lock)
            {
                _active = _tasks.TryDequeue(out task);
            }

            task?.Run();
            return task is not null;
        }
    }
}
