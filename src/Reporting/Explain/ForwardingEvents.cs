using Emulation.Channels;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>
/// The forwarded copies in a delivery's story. There may be hundreds, so only the decisive one is told in full.
/// </summary>
internal static class ForwardingEvents
{
    public static IEnumerable<StoryEvent> Of(Delivery delivery)
    {
        Replay replay = delivery.Replay;
        if (replay.Plan.Scenario.Forwarding.Hops == 0 && delivery.Copies.Count == 0)
        {
            yield break;
        }

        if (delivery.Copies.Count == 0)
        {
            yield return new(delivery.Window.UntilNs, "forwarding", "No other vehicle has forwarded it.");
            yield break;
        }

        int forwarders = delivery.Copies.DistinctBy(copy => copy.Arrival.Emission.Source).Count();
        int audible = delivery.Copies.Count(copy => copy.Arrival.InBandSnr >= 1);
        string text = $"Forwarding begins: {Figure.Count(forwarders, "vehicle sends", "vehicles send")} "
            + $"{Figure.Count(delivery.Copies.Count, "copy", "copies")}, with {audible:N0} above the noise at "
            + $"{replay.NameOf(delivery.Receiver)}.";
        yield return new(delivery.Copies[0].Arrival.Emission.StartNs, "forwarding", text)
        {
            Facts = new() { ["vehicles"] = forwarders, ["copies"] = delivery.Copies.Count, ["above_noise"] = audible },
        };

        if (delivery.DecisiveCopy is { } decisive)
        {
            yield return Way(delivery, decisive.Arrival.Emission);
        }
    }

    private static StoryEvent Way(Delivery delivery, Emission copy)
    {
        Replay replay = delivery.Replay;
        string forwarder = replay.NameOf(copy.Source);
        double firstHopM = replay.DistanceM(delivery.Sender, copy.Source, copy.StartNs);
        double secondHopM = replay.DistanceM(copy.Source, delivery.Receiver, copy.StartNs);

        // Only a forwarder within the warning's range has an outcome of its own.
        string heard = replay.Result.Outcomes
            .Where(pair => pair.Warning == copy.Warning && pair.Receiver == copy.Source && pair.Cause is null)
            .Select(pair => $" It has had the warning since {Figure.Time(delivery.Window.FromNs + pair.LatencyNs)}.")
            .FirstOrDefault("");
        string text = $"{forwarder} forwards a copy, {firstHopM:#,0} m from {replay.NameOf(delivery.Sender)} "
            + $"and {secondHopM:#,0} m from {replay.NameOf(delivery.Receiver)}.{heard}";
        return new(copy.StartNs, "forwarded", text) { Facts = new() { ["source"] = forwarder } };
    }
}
