using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>Steps 1 to 3 of the paper's Algorithm 1, for one vehicle.</summary>
internal sealed class InterruptProtocol(int vehicle, TrialPlan plan, Transmitter transmitter, Silence silence)
{
    private readonly InterruptSpec _spec = plan.Scenario.Interrupt;
    private RandomStream _jitter = new(plan.Key(vehicle, Purpose.RelayJitter));

    /// <summary>The deadline of the vehicle's latest warning.</summary>
    public long AccessUntilNs { get; private set; } = -Units.Never;

    public long SilencedAtNs { get; private set; } = Units.Never;

    public long RelayedAtNs { get; private set; } = Units.Never;

    /// <summary>Step 1: a PIS, and no ordinary traffic until the deadline.</summary>
    public void Interrupt(long nowNs)
    {
        // The paper exempts a sender from the silence, but its own frames would then destroy its warnings.
        AccessUntilNs = nowNs + plan.DeadlineNs;
        Hold(nowNs, AccessUntilNs, spurious: false);
        if (_spec.Enabled)
        {
            transmitter.Stop(nowNs, kind: TransmissionKind.Sis);
            RelayedAtNs = RelayedAtNs < nowNs ? RelayedAtNs : Units.Never;
            long startNs = Math.Max(nowNs + plan.Scenario.TurnaroundNs(), transmitter.FreeFromNs(nowNs, Band.Ism));
            transmitter.Send(Band.Ism, TransmissionKind.Pis, startNs, _spec.SignalNs());
        }
    }

    /// <summary>Steps 2 and 3: any interrupt silences, and a PIS is relayed as a SIS.</summary>
    public void Obey(long nowNs, InterruptKind kind, bool spurious)
    {
        SilencedAtNs = Math.Min(SilencedAtNs, nowNs);
        Hold(nowNs, nowNs + Units.MsToNs(_spec.SilenceMs), spurious);

        // One SIS answers every PIS detected before it ends. The wait keeps the relays' SISs off one correlation lag.
        bool answered = transmitter.FreeFromNs(nowNs, Band.Ism) > nowNs;
        if (kind == InterruptKind.Pis && !answered && nowNs >= AccessUntilNs && !plan.Faults.Has(vehicle, FaultKind.NoRelay, nowNs))
        {
            long waitNs = _jitter.NextBelow(Units.UsToNs(_spec.RelayJitterUs) + 1);
            long startNs = nowNs + plan.Scenario.TurnaroundNs() + waitNs;
            transmitter.Send(Band.Ism, TransmissionKind.Sis, startNs, _spec.SignalNs(), spurious: spurious);
            RelayedAtNs = Math.Min(RelayedAtNs, startNs);
        }
    }

    /// <summary>A crash loses the protocol's state, and calls off a SIS that had not begun.</summary>
    public void Forget(long nowNs)
    {
        AccessUntilNs = -Units.Never;
        RelayedAtNs = RelayedAtNs < nowNs ? RelayedAtNs : Units.Never;
    }

    /// <summary>Aborts the ordinary frame on the air, and holds further ones.</summary>
    public void Hold(long nowNs, long untilNs, bool spurious)
    {
        silence.Extend(nowNs, untilNs, spurious);
        transmitter.Stop(nowNs, kind: TransmissionKind.Ordinary);
        if (plan.Scenario.HoldsHeartbeats())
        {
            transmitter.Stop(nowNs, kind: TransmissionKind.Heartbeat);
        }
    }
}
