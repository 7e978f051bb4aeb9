using System.Collections.Concurrent;
using System.Diagnostics;
using Akka.Actor;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>How a worker's time with one coordinator ended.</summary>
internal sealed record Parting(string Reason, bool Refused = false);

/// <summary>
/// What a <see cref="WorkerActor"/> tells its node: that a coordinator has answered, and how it ended.
/// </summary>
internal sealed class Visit
{
    public TaskCompletionSource Answered { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TaskCompletionSource<Parting> Parted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>Ends a worker's knocking, unless a coordinator has answered meanwhile.</summary>
internal sealed record StopKnocking(string Reason);

/// <summary>A worker's end of its link. It knocks until a coordinator answers, joins its cluster, and serves it until the link ends.</summary>
internal sealed class WorkerActor(
    ClusterSettings settings, PartSet parts, Address coordinator, Hello hello, Visit visit) : LinkActor(settings)
{
    private readonly Dictionary<int, Task<Study>> _studies = [];
    private readonly Dictionary<int, (int Study, Task<TrialHost> Host)> _hosts = [];
    private readonly HashSet<long> _open = [];

    // By lane: the later stretches of each of its last results.
    private readonly ConcurrentDictionary<int, List<IReadOnlyList<SpilledStretch>>> _stretches = [];
    private (int Study, long Call, IActorRef? Actor) _group;
    private string? _groupFailure;
    private long _progressAt;

    // A restarted partition has lost its state. The failure is the answer to whatever is asked of the group.
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(error =>
    {
        _groupFailure = TrialFailed.Of(error).Reason;
        Answer(new(_group.Call, new TrialFailed(_groupFailure)));
        return Directive.Stop;
    });

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Call answer:
                Answer(answer);
                break;
            case StudyReady ready when ready.Call == _group.Call:
                _group.Actor = Context.ActorOf(ActorRecipe.Of(() => new PartitionGroupActor(ready.Study, ready.Share), Lanes.Name(0)));
                _group.Actor.Tell(new Call(ready.Call, ready.Share));
                break;
            case StudyReady overtaken:
                _open.Remove(overtaken.Call);
                break;
            case Frame when Peer is null && Sender.Path.Address == coordinator:
                visit.Answered.TrySetResult();
                Connect(Sender);
                Cluster.Join(coordinator);
                base.OnReceive(message);
                break;
            case Goodbye { Refused: true } refusal when Peer is null:
                visit.Parted.TrySetResult(new(TerminalText.Safe(refusal.Reason), Refused: true));
                break;
            case StopKnocking stop when Peer is null:
                End(stop.Reason);
                break;
            default:
                base.OnReceive(message);
                break;
        }
    }

    protected override void OnTick()
    {
        if (Peer is null)
        {
            Context.ActorSelection(new RootActorPath(coordinator) / "user" / ClusterNode.CoordinatorName).Tell(hello, Self);
        }
        else if (_open.Count > 0 && Stopwatch.GetElapsedTime(Volatile.Read(ref _progressAt)) > Settings.StalledAfter)
        {
            End($"its work made no progress for {Settings.StalledAfter.TotalSeconds} s");
        }
    }

    protected override void OnJoined() => Log.Information("Joined the coordinator at {Address}", coordinator.ToString());

    protected override void OnEnded(string reason, bool orderly) => visit.Parted.TrySetResult(new(reason));

    protected override void OnCall(Call call, int bytes)
    {
        if (call.Body is not (LoadStudy or ForgetStudy) && _open.Add(call.Number) && _open.Count == 1)
        {
            NoteProgress(0);
        }

        switch (call.Body)
        {
            case LoadStudy load:
                _studies[load.Study] = Task.Run(() => StudyImage.Unpack(load.Image).ToStudy(parts));
                Log.Information("Received a study of {Bytes} bytes", bytes);
                break;
            case ForgetStudy forget:
                _studies.Remove(forget.Study);
                Release(study => study == forget.Study);
                break;
            case RunTrials run:
                RunAsync(HostFor(run), call.Number, run).PipeTo(Self, failure: error => Failure(call, error));
                break;
            case FetchStretch fetch:
                SpilledStretch stretch = _stretches[fetch.Lane][fetch.Result][fetch.Stretch];
                Answer(new(call.Number, new StretchFetched(stretch.ReadPacked())));
                break;
            case HostVehicles share:
                Release(_ => true);
                (_group, _groupFailure) = ((share.Study, call.Number, null), null);
                _studies[share.Study].PipeTo(Self, success: study => new StudyReady(call.Number, study, share), failure: error => Failure(call, error));
                break;
            case var _ when _groupFailure is not null:
                Answer(new(call.Number, new TrialFailed(_groupFailure)));
                break;
            default:
                _group.Call = call.Number;
                _group.Actor.Tell(call);
                break;
        }
    }

    private static Call Failure(Call call, Exception error) => new(call.Number, TrialFailed.Of(error));

    private static void Dispose(Task<TrialHost> host) =>
        host.ContinueWith(made => made.Result.Dispose(), CancellationToken.None, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);

    private void NoteProgress(double share) => Volatile.Write(ref _progressAt, Stopwatch.GetTimestamp());

    private void Answer(Call answer)
    {
        if (_open.Remove(answer.Number))
        {
            NoteProgress(1);
            Send(answer.Number, answer.Body);
            if (answer.Body is VehiclesHosted hosted)
            {
                Log.Information("Hosting {Vehicles} vehicles", hosted.Vehicles);
            }
        }
    }

    private void Release(Func<int, bool> ofStudy)
    {
        foreach ((int lane, (_, Task<TrialHost> host)) in _hosts.Where(entry => ofStudy(entry.Value.Study)).ToList())
        {
            _hosts.Remove(lane);
            Dispose(host);
        }

        if (_group.Actor is not null && ofStudy(_group.Study))
        {
            Context.Stop(_group.Actor);
            _open.Remove(_group.Call);
            _group = default;
        }
    }

    // A lane keeps its actors from one trial to the next of the same study.
    private Task<TrialHost> HostFor(RunTrials run)
    {
        (ActorSystem system, Task<Study> study) = (Context.System, _studies[run.Study]);
        if (_hosts.TryGetValue(run.Lane, out (int Study, Task<TrialHost> Host) held) && held.Study != run.Study)
        {
            _hosts.Remove(run.Lane);
            Dispose(held.Host);
        }

        return (_hosts[run.Lane] = (run.Study, _hosts.ContainsKey(run.Lane) ? held.Host : StartAsync())).Host;

        async Task<TrialHost> StartAsync() => TrialHost.OnLanes(system, await study.ConfigureAwait(false), run.Lane, 1);
    }

    private async Task<Call> RunAsync(Task<TrialHost> starting, long call, RunTrials run)
    {
        TrialHost host = await starting.ConfigureAwait(false);
        var results = new List<byte[]>();
        var stretches = new List<IReadOnlyList<SpilledStretch>>();
        foreach (int trial in run.Trials)
        {
            TrialResult result = await host.RunAsync(trial, NoteProgress, CancellationToken.None).ConfigureAwait(false);
            results.Add(ResultCodec.Pack(result));
            stretches.Add(result.Later);
        }

        _stretches[run.Lane] = stretches;
        return new(call, new TrialsRun([.. results], [.. stretches.Select(later => later.Count)]));
    }

    private sealed record StudyReady(long Call, Study Study, HostVehicles Share);
}
