using Akka.Actor;
using Akka.TestKit;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.TestKit;

/// <summary>Stands in for a channel, to test what vehicles do. They hear only what is scripted, and nothing on the band is scored.</summary>
public sealed class ChannelProbe
{
    private readonly TestRoad _road;
    private readonly Band _band;
    private readonly List<(string Id, long AtNs, RadioEventKind Kind)> _script = [];

    internal ChannelProbe(TestRoad road, Band band, TestProbe inbox) => (_road, _band, Inbox) = (road, band, inbox);

    /// <summary>Gets each <see cref="Transmission"/> on the band when it is announced, and again if it is cut short.</summary>
    public TestProbe Inbox { get; }

    /// <summary>On the ISM band: tells a vehicle's MAC that its receiver has detected an interrupt.</summary>
    public ChannelProbe Detect(string id, InterruptKind kind, double atMs) => _band == Band.Ism
        ? Add(id, atMs, kind == InterruptKind.Pis ? RadioEventKind.Pis : RadioEventKind.Sis)
        : throw new InvalidOperationException("Interrupts are detected on the ISM band.");

    /// <summary>On the service or control channel: has a vehicle sense the medium busy for a time.</summary>
    public ChannelProbe Busy(string id, double fromMs, double untilMs) => _band != Band.Ism
        ? Add(id, fromMs, RadioEventKind.Busy).Add(id, untilMs, RadioEventKind.Idle)
        : throw new InvalidOperationException("There is no carrier sensing on the ISM band.");

    internal Props StandIn(Study study)
    {
        RadioEvent[] script = [.. _script.Select(step => new RadioEvent(step.AtNs, TestRoad.IndexIn(study, step.Id), _band, step.Kind)).OrderBy(step => step.AtNs)];
        return ActorRecipe.Of(() => new ScriptedChannel(_band, new(script), Inbox));
    }

    private ChannelProbe Add(string id, double atMs, RadioEventKind kind)
    {
        _road.Change(() => _script.Add((id, Units.MsToNs(atMs), kind)));
        return this;
    }

    private sealed class ScriptedChannel(Band band, Queue<RadioEvent> script, IActorRef inbox) : UntypedActor
    {
        private long NextDueNs => script.TryPeek(out RadioEvent next) ? next.AtNs : Units.Never;

        protected override void OnReceive(object message)
        {
            var events = new List<RadioEvent>();
            if (message is AdvanceChannel window)
            {
                Array.ForEach(window.News, sent => inbox.Tell(sent));
                while (NextDueNs < window.UntilNs)
                {
                    events.Add(script.Dequeue());
                }
            }

            Sender.Tell(
                message is ReportChannel
                    ? new ChannelReport(band, new(), [])
                    : new ChannelAdvanced(band, [.. events], NextDueNs, NextDueNs));
        }
    }
}
