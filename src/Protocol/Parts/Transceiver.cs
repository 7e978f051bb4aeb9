using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>The radio as a protocol sees it. It refuses what no real vehicle could do.</summary>
internal sealed class Transceiver(VehicleMac mac, RecentWarnings known) : VehicleRadio
{
    private const int MostFrameBytes = 4095;
    private const int MostRepeats = 31;

    private readonly SchemeTraits _traits = mac.Plan.Scenario.Parts.Traits;
    private readonly long _startedAtNs = mac.NowNs;
    private RecentWarnings? _replicated;

    /// <summary>
    /// Whether the latest interrupt had no warning behind it. Ground truth for the results, and no decision reads it.
    /// </summary>
    public bool InterruptWasSpurious { get; set; }

    /// <summary>
    /// Whether the channel has been asked in advance for the medium's state now, as it is for a planned warning.
    /// </summary>
    public bool MediumIsKnown { get; set; }

    public override long FreeFromNs => mac.Transmitter.FreeFromNs(mac.NowNs, Band);

    private Band Band => _traits.Waveform.Band;

    public override long AirtimeNs(Packet packet) => mac.Transmitter.AirtimeNs(packet);

    public override bool Send(Packet packet, long startNs)
    {
        Require(startNs >= mac.NowNs, $"It sent a packet in the past, at {Units.NsToMs(startNs)} ms.");
        Require(startNs < Units.Never, "It sent a packet at a time that never comes.");
        Require(
            !_traits.Cancels || packet.Warning?.SenderId != mac.Vehicle,
            "It sent its own warning outside its placement, where no receiver would look to cancel it. Use "
                + "SendReplicas.");
        return mac.Transmitter.Send(Checked(packet, startNs), startNs);
    }

    public override void Abort()
    {
        mac.AccessTo(Band).DropHandedOver();
        mac.Transmitter.Stop(mac.NowNs, Band, TransmissionKind.Warning);
        mac.Transmitter.Stop(mac.NowNs, Band, TransmissionKind.Signalling);
        if (_traits.CarriesHeartbeats)
        {
            mac.Transmitter.Stop(mac.NowNs, Band, TransmissionKind.Heartbeat);
        }
    }

    public override void Contend(Packet packet, AccessCategory category, long expiresAtNs, int repeats = 0)
    {
        Require(_traits.Waveform is FrameWaveform, "It used EDCA, which needs a FrameWaveform.");
        Require(Enum.IsDefined(category), "It used an access category that does not exist.");
        Require(repeats is >= 0 and <= MostRepeats, $"It asked for {repeats} repeats, and the limit is {MostRepeats}.");

        // Otherwise the radio has yet to sense the medium, which takes a carrier-sensing time.
        long fromNs = mac.NowNs + (MediumIsKnown ? 0 : Timing.CarrierSenseNs);
        mac.AccessTo(Band).Queue(new(Checked(packet, fromNs), category, fromNs, expiresAtNs, repeats));
    }

    public override void SendReplicas(WarningMessage warning)
    {
        Packet replica = Checked(new() { Warning = warning }, mac.NowNs);
        Require(
            warning.SenderId == mac.Vehicle, "It sent replicas of another vehicle's warning. Use Send for each copy.");
        _replicated ??= new();
        Require(_replicated.Add(warning, mac.NowNs) || !_traits.Cancels, "It sent the replicas of one warning twice.");
        AccessRules access = mac.Access;

        // The sender counts time on its own oscillator. A fast one must not make neighbouring replicas overlap.
        double clockRate = 1 + mac.Plan.ClockError(mac.Vehicle, mac.NowNs);
        long freeFromNs = mac.NowNs;
        foreach (long offsetNs in access.Place(warning))
        {
            long startNs = Math.Max(freeFromNs, mac.NowNs + (long)Math.Round((access.StartNs + offsetNs) / clockRate));
            freeFromNs = startNs + access.Window.PacketNs;
            mac.Transmitter.Send(replica, startNs);
        }
    }

    public override IReadOnlyList<Reception> RecallHeaders(long fromNs, long untilNs) =>
        Recall<Reception>(
            fromNs,
            untilNs,
            decodeNs: mac.Plan.Scenario.DecodeNs(),
            static (_, slot, vehicle, found) => SlotLog.AddHeaders(slot, vehicle, found));

    public override IReadOnlyList<PowerReading> RecallPower(long fromNs, long untilNs) =>
        Recall<PowerReading>(
            fromNs, untilNs, decodeNs: 0, static (log, slot, vehicle, found) => log.AddReading(slot, vehicle, found));

    public override void HoldOrdinaryTraffic(long untilNs)
    {
        RequireRunning();
        if (untilNs > mac.NowNs)
        {
            mac.Interrupt.Hold(mac.NowNs, Math.Min(untilNs, Units.Never), spurious: false);
        }
    }

    public override void SendInterrupt()
    {
        RequireInterrupt();
        mac.Interrupt.Interrupt(mac.NowNs);
    }

    public override void ObeyInterrupt(InterruptKind kind)
    {
        RequireInterrupt();
        mac.Interrupt.Obey(mac.NowNs, kind, InterruptWasSpurious);
    }

    private static void Require(bool kept, string breach)
    {
        if (!kept)
        {
            throw new RuleBrokenException(breach);
        }
    }

    // The log may hold more than the vehicle can know yet, and more than it can still remember.
    private List<T> Recall<T>(long fromNs, long untilNs, long decodeNs, Action<SlotLog, SlotRecord, int, List<T>> read)
    {
        Require(_traits.RecallNs > 0, "It recalled receptions, and its traits have no RecallNs.");
        List<T> found = [];
        if (mac.Log is not { } log)
        {
            return found;
        }

        long oldestNs = Math.Max(_startedAtNs, mac.NowNs - _traits.RecallNs);
        long endedByNs = mac.NowNs - mac.Plan.Scenario.ReactionNs() - decodeNs;
        FaultPlan faults = mac.Plan.Faults;
        bool mayBeSlow = !faults.Of(mac.Vehicle).IsEmpty;
        foreach (SlotRecord slot in log.Starting(Math.Max(fromNs, oldestNs), untilNs))
        {
            long delayNs = mayBeSlow ? faults.ProcessingDelayNs(mac.Vehicle, slot.When.UntilNs) : 0;
            if (slot.When.UntilNs + delayNs <= endedByNs)
            {
                read(log, slot, mac.Vehicle, found);
            }
        }

        return found;
    }

    private void RequireRunning() => Require(!mac.IsCrashed, "It used its radio after a crash.");

    private void RequireInterrupt()
    {
        RequireRunning();
        Require(_traits.UsesInterrupt, "It used the interrupt, and its traits do not say UsesInterrupt.");
    }

    // A vehicle's copies of one warning are alike, so that frames and slots can be combined. The modem's each differ,
    // since no placement tells a receiver where the others are.
    private WarningMessage AsForwarded(WarningMessage warning, long startNs)
    {
        ulong key = mac.Plan.Key(mac.Vehicle, Purpose.Nonce, (long)ForwardedCopy.Content(warning).Hash());
        return ForwardedCopy.Of(
            warning, (uint)RandomStream.Derive(key, _traits.Waveform is ModemWaveform ? startNs : 0));
    }

    // Returns the packet as it goes on the air, with its own copy of the header, since the protocol may use its buffer
    // again.
    private Packet Checked(Packet packet, long startNs)
    {
        RequireRunning();
        if (packet.Warning is { } warning)
        {
            Require(known.Contains(warning), "It sent a warning that its vehicle had neither generated nor received.");
            packet = warning.SenderId == mac.Vehicle ? packet : packet with { Warning = AsForwarded(warning, startNs) };
        }

        switch (_traits.Waveform)
        {
            case ModemWaveform:
                Require(
                    packet is { Warning: not null, Header.IsEmpty: true },
                    "The modem carries a warning and nothing else.");
                break;
            case SlotWaveform slots:
                Require(double.IsFinite(packet.DataSinrDb ?? 0), "It sent a packet whose threshold is not a number.");
                (int first, int count) = packet.SubChannels;
                Require(
                    first >= 0 && count >= 1 && (long)first + count <= slots.SubChannels,
                    $"It sent on {count} sub-channels from number {first}, and the band has {slots.SubChannels}.");
                break;
        }

        int bytes = packet.DataBytes + packet.Header.Length;
        Require(bytes <= MostFrameBytes, $"It sent a packet of {bytes} bytes, and the limit is {MostFrameBytes}.");
        return packet.Header.IsEmpty ? packet : packet with { Header = packet.Header.ToArray() };
    }
}
