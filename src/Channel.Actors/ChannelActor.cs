using Akka.Actor;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Channels;

/// <summary>
/// The ISM, service or control channel of one partition. It hears of every transmission on its band, and works out
/// what reaches its own vehicles. It lends them antennas one at a time, so few samples exist at once.
/// </summary>
internal sealed class ChannelActor(Band band, Territory territory, IReadOnlyDictionary<int, IActorRef> vehicles)
    : UntypedActor
{
    protected override void OnReceive(object message)
    {
        if (message is not Begin { Plan: var plan })
        {
            Unhandled(message);
            return;
        }

        IChannel channel = (band, plan.Scenario.DetectedAt()) switch
        {
            (Band.Ism, Fidelity.Sample) => new IsmChannel(territory, plan),
            (Band.Ism, _) => new PacketIsmChannel(territory, plan),
            _ => new DataChannel(territory, plan, band),
        };
        Sender.Tell(channel.Close(plan.StartNs));
        Become(next => Ready(next, channel));
    }

    private void Ready(object message, IChannel channel)
    {
        switch (message)
        {
            case AdvanceChannel window:
                IEnumerator<Loan> loans = channel.Open(window);
                IActorRef clock = Sender;
                if (LendOrClose(channel, loans, window, clock))
                {
                    BecomeStacked(next => Lending(next, channel, loans, window, clock));
                }

                break;
            case ReportChannel:
                Sender.Tell(channel.Report());
                break;
            default:
                OnReceive(message);
                break;
        }
    }

    private void Lending(object message, IChannel channel, IEnumerator<Loan> loans, AdvanceChannel window, IActorRef clock)
    {
        if (message is not IAntennaAnswer answer)
        {
            Unhandled(message);
            return;
        }

        channel.Accept(answer);
        if (!LendOrClose(channel, loans, window, clock))
        {
            UnbecomeStacked();
        }
    }

    private bool LendOrClose(IChannel channel, IEnumerator<Loan> loans, AdvanceChannel window, IActorRef clock)
    {
        if (loans.MoveNext())
        {
            vehicles[loans.Current.Vehicle].Tell(loans.Current.Request);
            return true;
        }

        clock.Tell(channel.Close(window.UntilNs));
        return false;
    }
}
