using Akka.Actor;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Starts a pass through a trial and takes it to a time, by default its end. The answer is a <see cref="TrialResult"/> or <see cref="TrialFailed"/>.</summary>
/// <param name="Request">The pass.</param>
/// <param name="UntilNs">Where to pause.</param>
/// <param name="Announced">Sees every window, on the clock's thread. At a pause it gets a preview of the next one's news.</param>
internal sealed record RunTrial(TrialRequest Request, long UntilNs = Units.Never, Action<AdvancePartition>? Announced = null);

/// <summary>Takes a paused trial further.</summary>
internal sealed record ContinueTrial(long UntilNs);

/// <summary>
/// The clock of one trial at a time. Its partitions may be local, or stand for other processes: it needs only that
/// each answers every message with one of its own.
/// </summary>
internal sealed class TrialActor(Study study, IReadOnlyList<IActorRef> partitions) : UntypedActor
{
    private readonly Dictionary<IActorRef, int> _indexOf = partitions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    private readonly List<PartitionReport> _reports = [];
    private IActorRef _requester = ActorRefs.Nobody;
    private Pass? _pass;
    private long _pauseNs;
    private int _awaited;

    protected override void PreRestart(Exception reason, object message) => _requester.Tell(TrialFailed.Of(reason));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RunTrial run:
                (_requester, _pauseNs) = (Sender, run.UntilNs);
                TrialPlan plan = study.Plan(run.Request);
                _pass = new(plan, new VirtualClock(plan, partitions.Count), new StretchCutter(plan), run.Announced);
                TellAll(new BeginTrial(run.Request));
                break;
            case ContinueTrial further when _pass is not null:
                (_requester, _pauseNs) = (Sender, further.UntilNs);
                Proceed(_pass);
                break;
            case PartitionAdvanced advanced when _pass is not null:
                _pass.Clock.Take(_indexOf[Sender], advanced);
                _pass.Results.Add(advanced.Scored);
                if (--_awaited == 0)
                {
                    Proceed(_pass);
                }

                break;
            case PartitionReport report when _pass is not null:
                _reports.Add(report);
                if (--_awaited == 0)
                {
                    TrialResult result =
                        _pass.Results.Result(PartitionReport.Merge(_reports), _pass.Clock.Pending().Raised);
                    _requester.Tell(result with { Windows = _pass.Clock.Windows });
                    _reports.Clear();
                }

                break;
            case TrialFailed failed:
                _requester.Tell(failed);
                Become(next => Failed(next, failed));
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    private void Failed(object message, TrialFailed failed)
    {
        if (message is RunTrial or ContinueTrial)
        {
            Sender.Tell(failed);
        }
    }

    private void TellAll(object message)
    {
        _awaited = partitions.Count;
        foreach (IActorRef partition in partitions)
        {
            partition.Tell(message);
        }
    }

    private void Proceed(Pass pass)
    {
        while (_awaited == 0)
        {
            if (pass.Clock.NowNs >= Math.Min(_pauseNs, pass.Plan.DurationNs))
            {
                pass.Announced?.Invoke(pass.Clock.Pending());
                TellAll(new ReportPartition(pass.Clock.NowNs));
                return;
            }

            pass.Results.CutIfDue(pass.Clock.NowNs);
            AdvancePartition window = pass.Clock.Open(_pauseNs);
            pass.Results.Open(window);
            pass.Announced?.Invoke(window);
            for (int i = 0; i < partitions.Count; i++)
            {
                if (!pass.Clock.Sleeps(i, window))
                {
                    partitions[i].Tell(window);
                    _awaited++;
                }
            }
        }
    }

    private sealed record Pass(
        TrialPlan Plan, VirtualClock Clock, StretchCutter Results, Action<AdvancePartition>? Announced);
}
