using Akka.Actor;

namespace Emulation.Orchestrator;

/// <summary>
/// A worker's partitions of one study, which answer as one, so that a round costs the network one message each way.
/// It takes calls from its parent and answers them there.
/// </summary>
internal sealed class PartitionGroupActor(Study study, HostVehicles share) : UntypedActor
{
    private readonly List<object> _answers = [];
    private IActorRef[] _partitions = [];
    private long _call;

    public static object Merge(IReadOnlyList<object> answers)
    {
        if (answers.Count == 1)
        {
            return answers[0];
        }

        if (answers[0] is PartitionAdvanced)
        {
            PartitionAdvanced[] all = [.. answers.Cast<PartitionAdvanced>()];
            return new PartitionAdvanced(
                [.. all.SelectMany(advanced => advanced.News)],
                all.Min(advanced => advanced.NextDueNs),
                all.Min(advanced => advanced.NextSendNs))
            {
                Raised = [.. all.SelectMany(advanced => advanced.Raised)],
                Scored = [.. all.SelectMany(advanced => advanced.Scored)],
            };
        }

        return PartitionReport.Merge([.. answers.Cast<PartitionReport>()]);
    }

    protected override void PreStart() => _partitions =
    [
        .. Enumerable.Range(0, share.Lanes).Select(lane =>
            Context.ActorOf(ActorRecipe.Of(() => new PartitionActor(study, share.FirstPartition + lane, share.Partitions), Lanes.Name(lane)))),
    ];

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Call(var number, HostVehicles):
                int vehicles = Enumerable.Range(share.FirstPartition, share.Lanes).Sum(partition => study.Territory(partition, share.Partitions).Vehicles.Length);
                Context.Parent.Tell(new Call(number, new VehiclesHosted(vehicles)));
                break;
            case Call call:
                _call = call.Number;
                Array.ForEach(_partitions, partition => partition.Tell(call.Body));
                break;
            case TrialFailed failed:
                Context.Parent.Tell(new Call(_call, failed));
                break;
            default:
                _answers.Add(message);
                if (_answers.Count == _partitions.Length)
                {
                    Context.Parent.Tell(new Call(_call, Merge(_answers)));
                    _answers.Clear();
                }

                break;
        }
    }
}
