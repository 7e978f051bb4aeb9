using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>The last sentence of a delivery's story: when it arrived, or why it was lost.</summary>
internal sealed class Conclusion(Delivery delivery)
{
    private readonly Replay _replay = delivery.Replay;
    private readonly Scenario _scenario = delivery.Replay.Plan.Scenario;
    private readonly string _receiver = delivery.Replay.NameOf(delivery.Receiver);

    private string Unit => _scenario.Parts.Traits.PacketName;

    public string Tell()
    {
        if (delivery.Outcome.Cause is { } cause)
        {
            return $"Lost, with cause {Summary.NameOf(cause)}. {Reason(cause, delivery.Best)}";
        }

        string way = delivery.Outcome.Via is { } via ? $", by way of {_replay.NameOf(via)}" : "";
        return $"Delivered after {Figure.Time(delivery.Outcome.LatencyNs)}{way}.";
    }

    private string Reason(LossCause cause, Replica? best) => cause switch
    {
        LossCause.Fault => FaultEvents.Blame(delivery, best),
        LossCause.Deadline when delivery.Decoded is null => "It did not get onto the air in time.",
        LossCause.Deadline => "It was decoded, but too late.",
        LossCause.WeakSignal when best!.Arrival.Snr == 0 => "Nothing of it reached the receiver.",
        _ => $"{Subject(best!)} had an SINR of {Figure.Db(best!.SinrAfter)}{Circumstances(cause, best)}",
    };

    private string Circumstances(LossCause cause, Replica best) => cause switch
    {
        LossCause.WeakSignal => $" and an SNR of {Figure.Db(best.Arrival.InBandSnr)}.{WhatItNeeded(best)}",
        LossCause.UnsilencedTraffic => $" under the traffic of {SendersOver(best, other => other.IsTraffic)}.",
        LossCause.OwnTransmission => $", but {_receiver} was transmitting.",
        LossCause.Collision =>
            $" under the warnings of {SendersOver(best, other => other.Kind == TransmissionKind.Warning)}.",
        LossCause.Leakage => $" under leakage from another band, sent by {Leaking(best)}.",
        LossCause.OwnLeakage =>
            $" under leakage from {_receiver}'s own transmitter on another band (radio.isolation_db).",
        LossCause.CancellationResidue => $" under what cancellation left of the warnings of {Cancelled(best)}.",
        _ => $", which should have been enough.{Suspects(best)}",
    };

    private string Subject(Replica best)
    {
        if (best.Arrival.Emission.Source != delivery.Sender)
        {
            string chance = delivery.Outcome.Cause.IsLeakage() ? "One of its chances" : "Its best chance";
            return $"{chance}, {delivery.NameOf(best)},";
        }

        if (delivery.Replicas.Count == 1)
        {
            return $"Its only {Unit}";
        }

        bool isBest = best.SinrAfter >= delivery.Replicas.Max(replica => replica.SinrAfter);
        return isBest || !best.IsTakenByLeakage
            ? $"Its best {Unit}, number {best.Number},"
            : $"Its {Unit} number {best.Number}, which was strong enough by itself,";
    }

    private string Leaking(Replica best) =>
        SendersOver(best, other => other.Leak is not null && other.Source != delivery.Receiver);

    private string SendersOver(Replica replica, Func<Emission, bool> chosen)
    {
        Overlapper[] overlappers = [.. replica.Overlappers.Where(other => chosen(other.Emission))];
        int[] nodes = Replica.Interferers([replica with { Overlappers = overlappers }]);
        return nodes.Length > 0 ? Figure.Names(Array.ConvertAll(nodes, _replay.NameOf)) : "far vehicles";
    }

    private string WhatItNeeded(Replica best)
    {
        RadioSpec radio = _scenario.Radio;
        bool isPlain = _scenario.Propagation.TapsInUse().Count < 2
            && radio is { PhaseNoiseHz: 0, AdcBits: 0, PreambleSinrDb: null, EvmDb: null, Antennas: 1 };
        if (isPlain || !_scenario.UsesModem() || _scenario.Fidelity == Fidelity.Collision)
        {
            return "";
        }

        double soundSinr = new LossJudge(delivery.Band.Links).SoundSinr(best.Arrival, delivery.Receiver);
        return $" On this link and with these radios it is safe only from {Figure.Db(soundSinr)}.";
    }

    private string Cancelled(Replica best)
    {
        IEnumerable<string> names = best.Overlappers
            .Where(other => other.Emission.Warning >= 0 && delivery.DecodingOf(other.Arrival) is not null)
            .OrderByDescending(other => other.PowerLeft * other.OverlapNs)
            .Where((other, rank) => rank == 0 || other.IsHarmful)
            .Select(other => _replay.NameOf(other.Emission.Source));
        return Figure.Names([.. names.Distinct()]);
    }

    // What can stop a packet at any level. The judge cannot tell whether it did.
    private string Suspects(Replica best)
    {
        bool isOffTune = LossJudge.OffsetUnsearched(delivery.Band.Links, best.Arrival.Emission, delivery.Receiver);
        (bool Applies, string Name)[] suspects =
        [
            (_scenario.Radio.PhaseNoiseHz > 0, "phase noise"),
            (_scenario.Radio.AdcBits > 0, "the converter's noise"),
            (_scenario.Radio.EvmDb is not null, "the transmitter's error vector"),
            (_scenario.Radio.AgcUs is not null, "clipping"),
            (_scenario.Propagation.TapsInUse().Count > 1, "echoes"),
            (isOffTune, "its carrier offset"),
        ];
        string[] names = [.. suspects.Where(suspect => suspect.Applies).Select(suspect => suspect.Name)];
        return names.Length > 0 && _scenario.UsesModem() ? $" That figure leaves out {Figure.Names(names)}." : "";
    }
}
