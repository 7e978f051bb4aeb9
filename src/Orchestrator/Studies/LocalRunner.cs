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

    // Starting Akka takes as long as reading most scenarios, so the two overlap.
    private readonly Task<ActorSystem> _system = Task.Run(() => Lanes.StartLocalSystem(threads));
    private readonly Channel<int> _freeLanes = FreeLanes(threads);

    public int Threads => threads;

    /// <summary>The number of lanes over which one trial's vehicles are worth spreading.</summary>
    public static int LanesForOneTrial(Study study, int threads) =>
        Math.Clamp(study.Scenario.Fidelity == Fidelity.Sample ? study.Road.Count : study.Road.Count / VehiclesWorthAThread, 1, threads);

    public async Task RunAsync(
        Study study, IEnumerable<int> trials, Split? split, Action<TrialResult> finished, Action<double>? progress, CancellationToken cancellation)
    {
        ActorSystem system = await _system.ConfigureAwait(false);
        int hosts = split.OrDefaultFor(study) == Split.Vehicles ? 1 : Math.Max(1, trials.Take(threads).Count());
        using IEnumerator<int> next = trials.GetEnumerator();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var turn = new Lock();
        await Task.WhenAll(Enumerable.Range(0, hosts).Select(_ => ServeAsync())).ConfigureAwait(false);

        async Task ServeAsync()
        {
            // One lane is waited for, and more are taken only if no other study wants them.
            List<int> lanes = [await _freeLanes.Reader.ReadAsync(stop.Token).ConfigureAwait(false)];
            while (lanes.Count < LanesForOneTrial(study, threads / hosts) && _freeLanes.Reader.TryRead(out int lane))
            {
                lanes.Add(lane);
            }

            try
            {
                int? trial = Exchange(null);
                using TrialHost? host = trial is null ? null : TrialHost.OnLanes(system, study, lanes);
                while (host is not null && trial is not null)
                {
                    trial = Exchange(await host.RunAsync(trial.Value, hosts == 1 ? progress : null, stop.Token).ConfigureAwait(false));
                }
            }
            catch
            {
                await stop.CancelAsync().ConfigureAwait(false);
                throw;
            }
            finally
            {
                lanes.ForEach(lane => _freeLanes.Writer.TryWrite(lane));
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
    public async ValueTask DisposeAsync() => _ = (await _system.ConfigureAwait(false)).Terminate();

    private static Channel<int> FreeLanes(int threads)
    {
        var lanes = Channel.CreateUnbounded<int>();
        for (int lane = 0; lane < threads; lane++)
        {
            lanes.Writer.TryWrite(lane);
        }

        return lanes;
    }
}
