using System.Text.Json.Nodes;
using Emulation.Channels;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>Tells of a transmission on another band that lay over a replica.</summary>
internal static class LeakageWords
{
    public static (string Text, JsonObject Facts) Describe(Delivery delivery, Overlapper other, Arrival replica)
    {
        Replay replay = delivery.Replay;
        Emission emission = other.Emission;
        string name = replay.NameOf(emission.Source);
        string what = Figure.NameOf(emission.SentAs);
        string band = emission.Sent.Band == Band.Ism
            ? "the interrupts' band"
            : $"the {Spelling.Kebab(emission.Sent.Band)} channel";
        double share = (double)other.OverlapNs / (replica.EndNs - replica.StartNs);
        double distanceM = replay.DistanceM(emission.Source, delivery.Receiver, emission.StartNs);
        string text = emission.Source == delivery.Receiver
            ? $"{name}'s own {what} on {band} leaks in at {Figure.Db(other.Snr)} over {100 * share:0}% of it, "
                + $"through {replay.Plan.Scenario.Radio.IsolationDb:0.#} dB of isolation"
            : $"{name} ({what}, {distanceM:#,0} m, {Figure.Db(other.Snr)}) covers {100 * share:0}%: "
                + $"leakage from {band}";
        return (text, new JsonObject
        {
            ["source"] = name,
            ["kind"] = Spelling.Kebab(emission.Kind),
            ["leaked_from"] = Spelling.Kebab(emission.Sent.Band),
            ["distance_m"] = Math.Round(distanceM, 2),
            ["snr_db"] = Figure.Decibels(other.Snr),
            ["share"] = Math.Round(share, 4),
            ["cancelled_at_ms"] = null,
            ["residue_db"] = null,
            ["not_silent"] = null,
        });
    }
}
