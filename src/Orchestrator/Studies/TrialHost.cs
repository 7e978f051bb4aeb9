using Akka.Actor;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>A trial could not be finished.</summary>
internal sealed class TrialFailedException(string message) : InvalidOperationException(message);

/// <summary>A clock with its partitions, seen from outside the actor system. It runs one trial at a time.</summary>
internal sealed class TrialHost : IDisposable
{
    private readonly ActorSystem _system;
    private readonly Study _study;
    private readonly IActorRef[] _partitions;
    private readonly IActorRef _clock;

    /// <summary>Takes over <paramref name="partitions"/>, and stops them when disposed.</summary>
    public TrialHost(ActorSystem system, Study study, IActorRef[] partitions, string? clockDispatcher)
    {
        (_system, _study, _partitions) = (system, study, partitions);
        _clock = system.ActorOf(ActorRecipe.Of(() => new TrialActor(study, partitions), clockDispatcher));
    }

    /// <summary>Splits the vehicles over some lanes of this process.</summary>
    public static TrialHost OnLanes(ActorSystem system, Study study, int firstLane, int lanes) => OnLanes(system, study, [.. Enumerable.Range(firstLane, lanes)]);

    /// <summary>As above, for lanes that need not be neighbours.</summary>
    public static TrialHost OnLanes(ActorSystem system, Study study, IReadOnlyList<int> lanes) => new(
        system,
        study,
        [.. lanes.Select((lane, i) => system.ActorOf(ActorRecipe.Of(() => new PartitionActor(study, i, lanes.Count), Lanes.Name(lane))))],
        Lanes.Name(lanes[0]));

    /// <summary>Runs a trial and, if the scenario has faults, the same trial without them.</summary>
    /// <param name="trial">Its number, from 0.</param>
    /// <param name="progress">Gets the share done so far, often and on another thread.</param>
    /// <param name="cancellation">Gives up waiting. The host is of no use afterwards.</param>
    public async Task<TrialResult> RunAsync(int trial, Action<double>? progress, CancellationToken cancellation)
    {
        int passes = _study.Scenario.Faults.Count > 0 ? 2 : 1;
        Task<TrialResult> Pass(int pass) => AskAsync(
            new RunTrial(
                new(trial, WithFaults: pass == 0),
                Announced: window =>
                    progress?.Invoke((pass + _study.ShareDoneAt(window.UntilNs)) / passes)), cancellation);

        TrialResult result = _study.AsStored(await Pass(0).ConfigureAwait(false));
        return passes == 1 ? result : result with { Baseline = Baseline.Of(result, await Pass(1).ConfigureAwait(false)) };
    }

    /// <summary>Sends the clock a <see cref="RunTrial"/> or <see cref="ContinueTrial"/>.</summary>
    public async Task<TrialResult> AskAsync(object request, CancellationToken cancellation) =>
        await _clock.Ask<object>(request, Timeout.InfiniteTimeSpan, cancellation).ConfigureAwait(false) switch
        {
            TrialResult result => result,
            var failure => throw new TrialFailedException($"A trial failed: {(failure as TrialFailed)?.Reason}"),
        };

    public void Dispose()
    {
        _system.Stop(_clock);
        Array.ForEach(_partitions, _system.Stop);
    }
}
