using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Reporting;

/// <summary>The faults in a delivery's story.</summary>
internal static class FaultEvents
{
    /// <summary>Each fault that acted during the warning's window, and on whom of those in the story.</summary>
    public static IEnumerable<StoryEvent> Of(Delivery delivery, int[] interferers)
    {
        (Replay replay, Interval window) = (delivery.Replay, delivery.Window);
        foreach (PlannedFault fault in Active(delivery))
        {
            List<string> victims = [.. ((int[])[delivery.Sender, delivery.Receiver, .. interferers]).Distinct().Where(fault.Vehicles.Contains).Select(replay.NameOf)];
            string whom = fault.Spec.XM is { } xM ? $"from ({xM:0.#}, {fault.Spec.YM ?? 0:0.#}) m"
                : victims.Count == fault.Vehicles.Length ? $"on {Figure.Names(victims)}"
                : $"on {Figure.Count(fault.Vehicles.Length, "vehicle")}, " + (victims.Count == 0 ? "none of them in this story" : $"among them {Figure.Names(victims)}");
            bool earlier = fault.When.FromNs < window.FromNs;
            yield return Event(Math.Max(fault.When.FromNs, window.FromNs), fault, earlier ? $"has acted since {Figure.Time(fault.When.FromNs)} {whom}." : $"begins {whom}.");
            if (fault.When.UntilNs < window.UntilNs)
            {
                yield return Event(fault.When.UntilNs, fault, "ends.");
            }
        }
    }

    /// <summary>Names the faults that can have stopped the sender, the receiver or their link, or that jammed the best replica.</summary>
    public static string Blame(Delivery delivery, Replica? best)
    {
        (int sender, int receiver, Band band) = (delivery.Sender, delivery.Receiver, delivery.Band.Links.Band);
        Overlapper[] jamming = [.. best?.Overlappers.Where(other => other.Emission.Kind is TransmissionKind.Jamming or TransmissionKind.Stuck) ?? []];
        bool Blamed(PlannedFault fault)
        {
            (bool onSender, bool onReceiver) = (fault.Vehicles.Contains(sender), fault.Vehicles.Contains(receiver));
            return fault.Spec.Kind switch
            {
                FaultKind.Crash or FaultKind.ClockOffset => onSender || onReceiver,
                FaultKind.Deaf => onReceiver && fault.ActsOn(band),
                FaultKind.PowerLoss => onSender && fault.ActsOn(band),
                FaultKind.PoorCancellation => onReceiver,
                FaultKind.BlockLink => fault.ActsOn(band) && ((onSender && fault.Peers?.Contains(receiver) != false) || (onReceiver && fault.Peers?.Contains(sender) != false)),
                FaultKind.StuckTransmitter => fault.ActsOn(band) && (onSender || onReceiver || Array.Exists(jamming, other => fault.Vehicles.Contains(other.Emission.Source))),
                FaultKind.Jammer => Array.Exists(jamming, other => other.Emission.Kind == TransmissionKind.Jamming && delivery.Band.Links.EmitterOf(other.Emission).Fault.Index == fault.Index),
                _ => false,
            };
        }

        string[] blamed = [.. Active(delivery).Where(Blamed).Select(NameOf)];
        return blamed.Length == 0 ? "A fault stopped it." : $"It met {Figure.Names(blamed)}.";
    }

    private static IEnumerable<PlannedFault> Active(Delivery delivery) =>
        delivery.Replay.Plan.Faults.All.Where(fault => fault.When.OverlapNs(delivery.Window.FromNs, delivery.Window.UntilNs) > 0 && fault.Targets(delivery.Replay.Plan) > 0);

    private static string NameOf(PlannedFault fault) => $"{Spelling.Kebab(fault.Spec.Kind)} (faults.{fault.Index})";

    private static StoryEvent Event(long atNs, PlannedFault fault, string text) =>
        new(atNs, "fault", $"Fault {NameOf(fault)} {text}") { Facts = new() { ["fault"] = Spelling.Kebab(fault.Spec.Kind), ["index"] = fault.Index } };
}
