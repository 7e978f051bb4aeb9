using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Emulation.Core;

namespace Emulation.Orchestrator;

internal sealed record EndLink(string Reason, bool Orderly = false);

/// <summary>
/// What both ends of the link between the coordinator and a worker do: carry calls, and end the link at the first sign
/// of trouble. Nothing is repaired, because running a trial again gives the same result.
/// </summary>
internal abstract class LinkActor : UntypedActor, IWithTimers
{
    private static readonly object Tick = new();

    private readonly FrameLink _frames;
    private long _connectedAt, _heardAt;

    protected LinkActor(ClusterSettings settings) => (Settings, _frames) = (settings, new(frame => Peer?.Tell(frame, Self)));

    public ITimerScheduler Timers { get; set; } = null!;

    protected ClusterSettings Settings { get; }

    protected Cluster Cluster { get; } = Cluster.Get(Context.System);

    /// <summary>The other end, once it is known.</summary>
    protected IActorRef? Peer { get; private set; }

    /// <summary>Whether Akka.Cluster has had the other end as a member.</summary>
    protected bool Joined { get; private set; }

    protected override void PreStart() => Timers.StartPeriodicTimer(Tick, Tick, TimeSpan.Zero, ClusterNode.Heartbeat);

    // A restarted end would have lost count.
    protected override void PreRestart(Exception reason, object message) => End(reason.Message);

    protected override void PostRestart(Exception reason)
    {
    }

    protected void Connect(IActorRef peer)
    {
        Peer = peer;
        _connectedAt = _heardAt = Stopwatch.GetTimestamp();
        Cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        _frames.Ping();
    }

    /// <summary>Returns the call's size in bytes.</summary>
    protected int Send(long number, object body)
    {
        byte[] bytes = CallCodec.Encode(new(number, body));
        _frames.Send(bytes);
        return bytes.Length;
    }

    protected void End(string reason, bool orderly = false)
    {
        Peer?.Tell(new Goodbye(reason), Self);
        OnEnded(reason, orderly);
        Context.Stop(Self);
    }

    protected abstract void OnJoined();

    protected abstract void OnCall(Call call, int bytes);

    protected abstract void OnEnded(string reason, bool orderly);

    protected virtual bool IsPeer(Member member) => member.Address == Peer?.Path.Address;

    protected virtual void OnTick()
    {
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Frame frame when Sender.Equals(Peer):
                _heardAt = Stopwatch.GetTimestamp();
                Take(frame);
                break;
            case Goodbye goodbye when Sender.Equals(Peer):
                OnEnded(TerminalText.Safe(goodbye.Reason), orderly: goodbye.Reason is ClusterNode.RunEnded or ClusterNode.WorkerStopped);
                Context.Stop(Self);
                break;
            case ClusterEvent.IMemberEvent { Member: var member } when IsPeer(member):
                Take(member);
                break;
            case EndLink end:
                End(end.Reason, end.Orderly);
                break;
            case var tick when ReferenceEquals(tick, Tick):
                CheckPeer();
                OnTick();
                break;
        }
    }

    private void Take(Frame frame)
    {
        try
        {
            if (_frames.Receive(frame) is { } bytes)
            {
                OnCall(CallCodec.Decode(bytes), bytes.Length);
            }
        }
        catch (InvalidDataException error)
        {
            End(error.Message);
        }
    }

    private void Take(Member member)
    {
        bool present = member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up;
        if (present && !Joined)
        {
            Joined = true;
            OnJoined();
        }
        else if (!present && Joined)
        {
            End("it was removed from the cluster");
        }
    }

    private void CheckPeer()
    {
        if (Peer is null)
        {
            return;
        }

        // Only this node's own detector counts. Gossip also marks a node unreachable when just another worker has lost it.
        // The detector in turn vouches only for the process, and silence on the link shows an end that is stuck or gone.
        if ((Joined && !Cluster.FailureDetector.IsAvailable(Peer.Path.Address)) || Stopwatch.GetElapsedTime(_heardAt) > 2 * Settings.LostAfter)
        {
            End($"nothing was heard for {Settings.LostAfter.TotalSeconds} s");
        }
        else if (!Joined && Stopwatch.GetElapsedTime(_connectedAt) > 5 * Settings.LostAfter)
        {
            End("joining the cluster took too long");
        }
        else
        {
            _frames.Ping();
        }
    }
}
