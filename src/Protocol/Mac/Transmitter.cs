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

    /// <summary>How long one of the protocol's packets lasts, in its scheme's waveform.</summary>
    public long AirtimeNs(Packet packet) => plan.Scenario.Parts.Traits.Waveform switch
    {
        SlotWaveform slots => slots.PacketNs,
        FrameWaveform => Timing.FrameNs(packet.DataBytes + packet.Header.Length),
        _ => plan.Scenario.Access.PacketNs(),
    };

    /// <summary>Schedules a transmission, unless the band's one transmitter is taken for any of that time.</summary>
    public bool Send(Band band, TransmissionKind kind, long startNs, long lengthNs, bool spurious = false) =>
        Send(new Transmission(vehicle, _sequence, band, kind, startNs, startNs + lengthNs, PowerDbm(band, startNs))
        {
            Spurious = spurious,
        });

    /// <summary>The same for one of the protocol's packets.</summary>
    public bool Send(Packet packet, long startNs)
    {
        Waveform waveform = plan.Scenario.Parts.Traits.Waveform;
        TransmissionKind kind = packet switch
        {
            { Warning: not null } => TransmissionKind.Warning,
            { Heartbeat: > 0 } => TransmissionKind.Heartbeat,
            _ => TransmissionKind.Signalling,
        };
        long endNs = startNs + AirtimeNs(packet);
        double powerDbm = PowerDbm(waveform.Band, startNs);
        return Send(new Transmission(vehicle, _sequence, waveform.Band, kind, startNs, endNs, powerDbm, packet.Warning)
        {
            Modulation = waveform.Modulation,
            Header = packet.Header,
            SubChannels = waveform is SlotWaveform ? packet.SubChannels : default,
            Heartbeat = packet.Heartbeat,
            DataSinrDb = waveform is SlotWaveform slots ? packet.DataSinrDb ?? slots.DataSinrDb : 0,
        });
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
                else if (open is { Kind: TransmissionKind.Ordinary, StartNs: >= 0 })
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

    private bool Send(Transmission sent)
    {
        // A stuck transmitter swallows it without a word, since a refusal would tell the protocol of a fault to come.
        bool stuck = plan.Faults.During(vehicle, FaultKind.StuckTransmitter, sent.StartNs, sent.EndNs, sent.Band);
        if (stuck && sent.Kind != TransmissionKind.Stuck)
        {
            return true;
        }

        foreach (Transmission other in _open)
        {
            if (other.Band == sent.Band && other.StartNs < sent.EndNs && sent.StartNs < other.EndNs)
            {
                return false;
            }
        }

        _sequence++;
        _open.Add(sent);
        _outbox.Add(sent);
        Count(sent, 1);
        return true;
    }

    private double PowerDbm(Band band, long startNs)
    {
        double nominalDbm = band == Band.Ism ? plan.Scenario.Interrupt.TxPowerDbm : plan.Scenario.Radio.TxPowerDbm;
        return nominalDbm - plan.Faults.PowerLossDb(vehicle, band, startNs);
    }

    private long AirtimeNs(Transmission frame) => Math.Min(frame.EndNs, plan.DurationNs) - frame.StartNs;

    private void Count(Transmission sent, int sign)
    {
        Counter? counter = sent.StartNs < 0 || sent.StartNs >= plan.DurationNs ? null : sent.Kind switch
        {
            TransmissionKind.Pis => Counter.PisSent,
            TransmissionKind.Sis => Counter.SisSent,
            TransmissionKind.Ordinary => Counter.OrdinarySent,

            // The channel counts those that a protocol carries, once for all their copies.
            TransmissionKind.Heartbeat when sent.Heartbeat == 0 => Counter.HeartbeatsSent,
            TransmissionKind.Warning when sent.Message!.Value.SenderId != vehicle => Counter.CopiesForwarded,
            _ => null,
        };
        if (counter is not null)
        {
            counts[counter.Value] += sign;
            counts[Counter.OrdinaryAirtimeNs] += counter == Counter.OrdinarySent ? sign * AirtimeNs(sent) : 0;
            counts[Counter.ForwardedAirtimeNs] += counter == Counter.CopiesForwarded ? sign * AirtimeNs(sent) : 0;
        }
    }
}
