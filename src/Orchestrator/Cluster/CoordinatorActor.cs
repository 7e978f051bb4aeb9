using Akka.Actor;
using Akka.Cluster;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>The address at which workers knock. It starts a <see cref="WorkerLinkActor"/> for each that may join.</summary>
internal sealed class CoordinatorActor(ClusterSettings settings, WorkerPool pool, string build) : UntypedActor
{
    private const int MaxThreads = 1024;

    private readonly Dictionary<Address, (IActorRef Worker, IActorRef Link)> _links = [];
    private readonly HashSet<string> _refused = [];
    private readonly Cluster _cluster = Cluster.Get(Context.System);

    protected override void PreStart()
    {
        _cluster.Join(_cluster.SelfAddress);
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.MemberUp));
    }

    // A node that has not yet formed its cluster ignores those who try to join, and they would wait to try again.
    protected override void OnReceive(object message)
    {
        if (message is ClusterEvent.MemberUp)
        {
            Become(Open);
        }
    }

    private void Open(object message)
    {
        IActorRef worker = Sender;
        switch (message)
        {
            case EndLink end:
                // A worker that is quick to knock again must not join a run that is over.
                Context.GetChildren().ToList().ForEach(link => link.Tell(end));
                Become(_ => { });
                break;
            case Hello hello when hello.Version != build:
                string reason = TerminalText.Safe($"worker {hello.Name} {Build.Difference(hello.Version, build)}");
                if (_refused.Add(reason))
                {
                    Log.Warning("Refused a worker: {Reason}", reason);
                }

                worker.Tell(new Goodbye(reason, Refused: true));
                break;
            case Hello { Threads: > 0 and <= MaxThreads } hello when _links.GetValueOrDefault(worker.Path.Address) is var (known, link) && !worker.Equals(known):
                link?.Tell(new EndLink("it has started again"));
                _links[worker.Path.Address] = (worker, Context.Watch(Context.ActorOf(ActorRecipe.Of(() => new WorkerLinkActor(settings, pool, worker, hello)))));
                break;
            case Terminated ended:
                foreach (Address address in _links.Where(entry => entry.Value.Link.Equals(ended.ActorRef)).Select(entry => entry.Key).ToList())
                {
                    _links.Remove(address);
                    _cluster.Down(address);
                }

                break;
        }
    }
}
