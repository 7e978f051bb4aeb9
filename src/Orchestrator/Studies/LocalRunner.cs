using System.Collections.Concurrent;
using System.Threading.Channels;
using Akka.Actor;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>Runs trials on this process's threads.</summary>
internal sealed class LocalRunner(int threads) : ITrialRunner
{
    // Without samples a window holds microseconds of work, less than it costs to wake another thread:
    // two threads did not help 10,000 vehicles.
    private const int VehiclesWorthAThread = 20_000;

    // Akka starts while the scenario is read, if there is a thread for it. The two contend, so this costs processor time.
    private readonly Task<ActorSystem> _system =
        threads > 1 ? Task.Run(() => Lanes.StartLocalSystem(threads)) : Task.FromResult(Lanes.StartLocalSystem(threads));

    private readonly Channel<int> _freeThreads = FreeThreads(threads);

    // Stopping a thousand actors would hold up the results, and the process often ends before another study begins.
    private readonly ConcurrentQueue<TrialHost> _finishedHosts = new();

    public int Threads => threads;

    public Task ThreadsAdded { get; } = new TaskCompletionSource().Task;

    /// <summary>The number of lanes over which one trial's vehicles are worth spreading.</summary>
    public static int LanesForOneTrial(Study study, int threads) => ThreadsForOneTrial(study, threads) is > 1 and var used ? used * Lanes.PerThread : 1;

    public async Task RunAsync(
        Study study, IEnumerable<int> trials, Split? split, Action<TrialResult> finished, Action<double>? progress, CancellationToken cancellation)
    {
        ActorSystem system = await _system.ConfigureAwait(false);
        int atOnce =
            split.OrDefaultFor(study) == Split.Vehicles ? 1 : Math.Min(threads, StudySize.MostTrialsAtOnce(study));
        int hosts = Math.Max(1, trials.Take(atOnce).Count());
        using IEnumerator<int> next = trials.GetEnumerator();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var turn = new Lock();
        await Task.WhenAll(Enumerable.Range(0, hosts).Select(_ => ServeAsync())).ConfigureAwait(false);

        async Task ServeAsync()
        {
            // One thread is waited for, and more are taken only if no other study wants them.
            List<int> taken = [await _freeThreads.Reader.ReadAsync(stop.Token).ConfigureAwait(false)];
            while (taken.Count < ThreadsForOneTrial(study, threads / hosts) && _freeThreads.Reader.TryRead(out int thread))
            {
                taken.Add(thread);
            }

            while (_finishedHosts.TryDequeue(out TrialHost? earlier))
            {
                earlier.Dispose();
            }

            TrialHost? host = null;
            try
            {
                for (int? trial = Exchange(null); trial is not null;)
                {
                    host ??= TrialHost.OnLanes(system, study, LanesOf(study, taken));
                    trial = Exchange(await host.RunAsync(trial.Value, hosts == 1 ? progress : null, stop.Token).ConfigureAwait(false));
                }

                if (host is not null)
                {
                    _finishedHosts.Enqueue(host);
                }
            }
            catch
            {
                host?.Dispose();
                await stop.CancelAsync().ConfigureAwait(false);
                throw;
            }
            finally
            {
                taken.ForEach(thread => _freeThreads.Writer.TryWrite(thread));
            }
        }

        int? Exchange(TrialResult? result)
        {
            lock (turn)
            {
                stop.Token.ThrowIfCancellationRequested();
                if (result is not null)
                {
                    finished(result);
                }

                return next.MoveNext() ? next.Current : null;
            }
        }
    }

    /// <summary>Runs one pass of one trial on every thread, for those who want to look inside it.</summary>
    public async Task<TrialResult> ReplayAsync(Study study, RunTrial run, CancellationToken cancellation)
    {
        using TrialHost host = TrialHost.OnLanes(await _system.ConfigureAwait(false), study, 0, LanesForOneTrial(study, threads));
        return await host.AskAsync(run, cancellation).ConfigureAwait(false);
    }

    // Nothing outside the process depends on these actors, so nobody need wait for them to stop.
    public ValueTask DisposeAsync()
    {
        _ = Task.Run(async () => await (await _system.ConfigureAwait(false)).Terminate().ConfigureAwait(false));
        return ValueTask.CompletedTask;
    }

    private static int ThreadsForOneTrial(Study study, int threads)
    {
        bool hasSamples = study.Scenario.Fidelity is Fidelity.Sample or Fidelity.Hybrid;
        return Math.Clamp(study.Road.Count / (hasSamples ? Lanes.PerThread : VehiclesWorthAThread), 1, threads);
    }

    private static int[] LanesOf(Study study, List<int> taken)
    {
        int[] lanes = new int[LanesForOneTrial(study, taken.Count)];
        for (int i = 0; i < lanes.Length; i++)
        {
            lanes[i] = (taken[i / Lanes.PerThread] * Lanes.PerThread) + (i % Lanes.PerThread);
        }

        return lanes;
    }

    private static Channel<int> FreeThreads(int threads)
    {
        var free = Channel.CreateUnbounded<int>();
        for (int thread = 0; thread < threads; thread++)
        {
            free.Writer.TryWrite(thread);
        }

        return free;
    }
}
