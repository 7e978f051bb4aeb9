using Akka.Actor;
using Akka.Cluster;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>Sends a worker a request that belongs to a study. The sender gets the answer, unless the worker is lost.</summary>
internal sealed record Request(SharedStudy Study, object Body);

/// <summary>The coordinator's end of its link to one worker. It sends each study ahead of the first request that needs it.</summary>
internal sealed class WorkerLinkActor : LinkActor
{
    private readonly WorkerPool _pool;
    private readonly IActorRef _peer;
    private readonly RemoteWorker _worker;
    private readonly Dictionary<long, (IActorRef Asker, SharedStudy Study)> _open = [];
    private readonly HashSet<int> _studies = [];
    private long _calls;

    public WorkerLinkActor(ClusterSettings settings, WorkerPool pool, IActorRef peer, Hello hello)
        : base(settings) => (_pool, _peer, _worker) = (pool, peer, new(TerminalText.Safe(hello.Name), hello.Threads, hello.Numerics, Self));

    protected override void PreStart()
    {
        base.PreStart();
        Connect(_peer);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Request(var study, var body):
                if (_studies.Add(study.Number))
                {
                    study.CountImage(Send(0, new LoadStudy(study.Number, study.Image)));
                }

                _open[++_calls] = (Sender, study);
                study.CountRequest(Send(_calls, body));
                break;
            case ForgetStudy forget when _studies.Remove(forget.Study):
                Send(0, forget);
                break;
            default:
                base.OnReceive(message);
                break;
        }
    }

    // An earlier process at the same address stays a member until this one's request to join has pushed it out.
    protected override bool IsPeer(Member member) =>
        base.IsPeer(member) && ClusterNode.WorkerName(member.UniqueAddress) == _peer.Path.Name;

    protected override void OnJoined()
    {
        Log.Information(
            "Worker {Worker} joined from {Address} with {Threads} threads ({Platform}, numeric fingerprint {Fingerprint})",
            _worker.Name, _peer.Path.Address.ToString(), _worker.Threads, TerminalText.Safe(_worker.Numerics.Platform), _worker.Numerics.ToString());
        _pool.Add(_worker);
    }

    protected override void OnCall(Call call, int bytes)
    {
        if (_open.Remove(call.Number, out (IActorRef Asker, SharedStudy Study) request))
        {
            request.Study.CountAnswer(bytes);
            request.Asker.Tell(call.Body);
        }
    }

    protected override void OnEnded(string reason, bool orderly)
    {
        if (orderly)
        {
            Log.Information("Worker {Worker} left: {Reason}", _worker.Name, reason);
        }
        else
        {
            Log.Warning("Lost worker {Worker}: {Reason}. Its unfinished work will run again", _worker.Name, reason);
        }

        _pool.Remove(_worker);
    }
}
