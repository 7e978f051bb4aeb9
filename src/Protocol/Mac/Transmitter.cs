using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>A vehicle's three transmitters: what each has on the air or scheduled, and the announcements not yet sent.</summary>
internal sealed class Transmitter(int vehicle, TrialPlan plan, TrafficCounts counts)
{
    private readonly List<Transmission> _open = [];
    private readonly List<Transmission> _outbox = [];
    private int _sequence;

    public Transmission[] TakeAnnouncements()
    {
        Transmission[] announcements = [.. _outbox];
        _outbox.Clear();
        return announcements;
    }

    /// <summary>Schedules a transmission, unless the band's one transmitter is taken for any of that time.</summary>
    public bool Send(Band band, TransmissionKind kind, long startNs, long lengthNs, WarningMessage? message = null, bool spurious = false)
    {
        if (kind != TransmissionKind.Stuck && plan.Faults.During(vehicle, FaultKind.StuckTransmitter, startNs, startNs + lengthNs, band))
        {
            return false;
        }

        foreach (Transmission other in _open)
        {
            if (other.Band == band && other.StartNs < startNs + lengthNs && startNs < other.EndNs)
            {
                return false;
            }
        }

        double powerDbm = band == Band.Ism ? plan.Scenario.Interrupt.TxPowerDbm : plan.Scenario.Radio.TxPowerDbm;
        var sent = new Transmission(vehicle, _sequence++, band, kind, startNs, startNs + lengthNs, powerDbm - plan.Faults.PowerLossDb(vehicle, band, startNs), message)
        {
            Spurious = spurious,
        };
        _open.Add(sent);
        _outbox.Add(sent);
        Count(sent, 1);
        return true;
    }

    /// <summary>Cuts off what is on the air and calls off what is scheduled: all of it, or that of one band or kind.</summary>
    public void Stop(long nowNs, Band? band = null, TransmissionKind? kind = null)
    {
        for (int i = 0; i < _open.Count; i++)
        {
            Transmission open = _open[i];
            if (open.EndNs > nowNs && (band ?? open.Band) == open.Band && (kind ?? open.Kind) == open.Kind)
            {
                Transmission cut = open with { EndNs = nowNs };
                _outbox.Add(cut);
                _open.RemoveAt(i--);
                if (open.StartNs >= nowNs)
                {
                    Count(open, -1);
                }
                else if (open.Kind == TransmissionKind.Ordinary)
                {
                    counts[Counter.OrdinaryAborted]++;
                    counts[Counter.OrdinaryAirtimeNs] -= AirtimeNs(open);
                }
            }
        }
    }

    /// <summary>When the last transmission on a band ends, of any kind or of one, or <paramref name="nowNs"/> if none is open.</summary>
    public long FreeFromNs(long nowNs, Band band, TransmissionKind? kind = null)
    {
        long freeNs = nowNs;
        for (int i = _open.Count - 1; i >= 0; i--)
        {
            Transmission open = _open[i];
            if (open.EndNs <= nowNs)
            {
                _open.RemoveAt(i);
            }
            else if (open.Band == band && (kind ?? open.Kind) == open.Kind)
            {
                freeNs = Math.Max(freeNs, open.EndNs);
            }
        }

        return freeNs;
    }

    private long AirtimeNs(Transmission frame) => Math.Min(frame.EndNs, plan.DurationNs) - frame.StartNs;

    private void Count(Transmission sent, int sign)
    {
        Counter? counter = sent.StartNs >= plan.DurationNs ? null : sent.Kind switch
        {
            TransmissionKind.Pis => Counter.PisSent,
            TransmissionKind.Sis => Counter.SisSent,
            TransmissionKind.Ordinary => Counter.OrdinarySent,
            TransmissionKind.Heartbeat => Counter.HeartbeatsSent,
            _ => null,
        };
        if (counter is not null)
        {
            counts[counter.Value] += sign;
            counts[Counter.OrdinaryAirtimeNs] += counter == Counter.OrdinarySent ? sign * AirtimeNs(sent) : 0;
        }
    }
}
