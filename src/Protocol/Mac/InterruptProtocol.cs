using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>Algorithm 1 of the paper, for one vehicle.</summary>
internal sealed class InterruptProtocol(int vehicle, TrialPlan plan, AccessRules access, Transmitter transmitter, Silence silence)
{
    private readonly InterruptSpec _spec = plan.Scenario.Interrupt;
    private RandomStream _jitter = new(plan.Key(vehicle, Purpose.RelayJitter));

    /// <summary>The deadline of the vehicle's latest warning.</summary>
    public long AccessUntilNs { get; private set; }

    public long SilencedAtNs { get; private set; } = Units.Never;

    public long RelayedAtNs { get; private set; } = Units.Never;

    /// <summary>Steps 1 and 4: a PIS, and then the replicas, whatever interrupts arrive meanwhile.</summary>
    public void Warn(long nowNs, in WarningMessage message)
    {
        // The paper exempts a sender from the silence, but its own frames would then destroy its warnings.
        AccessUntilNs = nowNs + plan.DeadlineNs;
        Hold(nowNs, AccessUntilNs, spurious: false);
        if (_spec.Enabled)
        {
            transmitter.Stop(nowNs, kind: TransmissionKind.Sis);
            RelayedAtNs = RelayedAtNs < nowNs ? RelayedAtNs : Units.Never;
            transmitter.Send(Band.Ism, TransmissionKind.Pis, transmitter.FreeFromNs(nowNs, Band.Ism), _spec.SignalNs());
        }

        // The sender counts time on its own oscillator. A fast one must not make neighbouring replicas overlap.
        double clockRate = 1 + plan.ClockError(vehicle, nowNs);
        long freeFromNs = nowNs;
        foreach (long offsetNs in access.Place(message))
        {
            long startNs = Math.Max(freeFromNs, nowNs + (long)Math.Round((access.StartNs + offsetNs) / clockRate));
            freeFromNs = startNs + access.Window.PacketNs;
            transmitter.Send(Band.Service, TransmissionKind.Warning, startNs, access.Window.PacketNs, message);
        }
    }

    /// <summary>Steps 2 and 3: any interrupt silences, and a PIS is relayed as a SIS.</summary>
    public void Detected(long nowNs, InterruptKind kind, bool spurious)
    {
        if (plan.Faults.Has(vehicle, FaultKind.IgnoreInterrupt, nowNs))
        {
            return;
        }

        SilencedAtNs = Math.Min(SilencedAtNs, nowNs);
        Hold(nowNs, nowNs + Units.MsToNs(_spec.SilenceMs), spurious);

        // One SIS answers every PIS detected before it ends. The wait keeps the relays' SISs off one correlation lag.
        bool answered = transmitter.FreeFromNs(nowNs, Band.Ism) > nowNs;
        if (kind == InterruptKind.Pis && !answered && nowNs >= AccessUntilNs && !plan.Faults.Has(vehicle, FaultKind.NoRelay, nowNs))
        {
            long startNs = nowNs + _jitter.NextBelow(Units.UsToNs(_spec.RelayJitterUs) + 1);
            transmitter.Send(Band.Ism, TransmissionKind.Sis, startNs, _spec.SignalNs(), spurious: spurious);
            RelayedAtNs = Math.Min(RelayedAtNs, startNs);
        }
    }

    /// <summary>A crash loses the protocol's state, and calls off a SIS that had not begun.</summary>
    public void Forget(long nowNs)
    {
        AccessUntilNs = 0;
        RelayedAtNs = RelayedAtNs < nowNs ? RelayedAtNs : Units.Never;
    }

    private void Hold(long nowNs, long untilNs, bool spurious)
    {
        silence.Extend(nowNs, untilNs, spurious);
        transmitter.Stop(nowNs, kind: TransmissionKind.Ordinary);
    }
}
