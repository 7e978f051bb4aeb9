using System.Text.Json.Nodes;
using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Puts a delivery's facts into words, in time order.</summary>
internal sealed class Narrator(Delivery delivery)
{
    private const int OverlappersListed = 5;

    private readonly Replay _replay = delivery.Replay;
    private readonly Scenario _scenario = delivery.Replay.Plan.Scenario;
    private readonly Interval _window = delivery.Window;
    private readonly string _sender = delivery.Replay.NameOf(delivery.Sender);
    private readonly string _receiver = delivery.Replay.NameOf(delivery.Receiver);

    private string Unit => _scenario.Parts.Traits.PacketName;

    public Story Tell(Story story)
    {
        int[] interferers = Replica.Interferers(delivery.Needed);
        IEnumerable<StoryEvent> events =
        [
            .. FaultEvents.Of(delivery, interferers),
            .. Generation(),
            .. Interrupt(),
            .. ForwardingEvents.Of(delivery),
            .. delivery.Replicas.Union(delivery.Needed).Select(Arrived),
            .. Cancellations(),
            .. Ending(),
        ];
        return story with
        {
            Outcome = delivery.Outcome,
            Via = delivery.Outcome.Via is { } via ? _replay.NameOf(via) : null,
            Events = [.. events.OrderBy(step => step.AtNs)],
            Interferers = Array.ConvertAll(interferers, _replay.NameOf),
            Conclusion = new Conclusion(delivery).Tell(),
        };
    }

    private IEnumerable<StoryEvent> Generation()
    {
        int others = _replay.Result.Warnings.Count(warning => Math.Abs(warning.AtNs - _window.FromNs) < _replay.Plan.DeadlineNs) - 1;
        yield return _replay.Plan.Faults.Has(delivery.Sender, FaultKind.Crash, _window.FromNs)
            ? new(_window.FromNs, "generated", $"{_sender} should warn now, but it is down.")
            : new(_window.FromNs, "generated", $"{_sender} generates its warning, due by {Figure.Time(_window.UntilNs)}."
                + (others > 0 ? $" It shares the window with {Figure.Count(others, "other")}." : ""));
        IEnumerable<Transmission> calledOff = _replay.CalledOff
            .Where(sent => sent.Source == delivery.Sender)
            .Where(sent => sent.Message is { } message && _replay.IndexOf(message) == delivery.Outcome.Warning);
        foreach (Transmission sent in calledOff)
        {
            yield return new(sent.StartNs, "called_off", $"A {Unit} was scheduled for now, but {_sender} stopped at {Figure.Time(sent.EndNs)}.");
        }
    }

    private IEnumerable<StoryEvent> Interrupt()
    {
        SchemeTraits traits = _scenario.Parts.Traits;
        if (!traits.UsesInterrupt)
        {
            yield return new(
                _window.FromNs, "interrupt", traits.Explanation ?? $"{_scenario.Access.Scheme} has no interrupt.");
            yield break;
        }

        if (traits.Explanation is { } explanation)
        {
            yield return new(_window.FromNs, "scheme", explanation);
        }

        if (!_scenario.Interrupt.Enabled)
        {
            yield return new(
                _window.FromNs, "interrupt", "Interrupts are off, so only senders hold their ordinary traffic.");
            yield break;
        }

        BandRecord ism = _replay.On(Band.Ism);
        Emission[] interrupts = ism.Air.Starting(_window.FromNs, _window.UntilNs).ToArray();
        if (Array.Find(interrupts, emission => emission.Source == delivery.Sender && emission.Kind == TransmissionKind.Pis) is { } pis)
        {
            Arrival arrival = ism.Links.AtAnyLevel(pis, delivery.Receiver);
            yield return new(pis.StartNs, "interrupt", $"{_sender} sends its PIS{(pis.WasCut ? $", cut off at {Figure.Time(pis.EndNs)}" : "")}. "
                + (arrival.Snr > 0 ? $"It reaches {_receiver} at an SNR of {Figure.Db(arrival.Snr)}." : $"It does not reach {_receiver}."))
            {
                Facts = new() { ["snr_db"] = Figure.Decibels(arrival.Snr) },
            };
        }

        Emission[] relays = Array.FindAll(interrupts, emission => emission.Kind == TransmissionKind.Sis);
        int relaying = relays.DistinctBy(relay => relay.Source).Count();
        yield return new(relays.Length > 0 ? relays[0].StartNs : _window.FromNs + _scenario.Interrupt.SignalNs(), "relays", relays.Length == 0 ? "Nobody relays a SIS."
            : $"{Figure.Count(relaying, "vehicle relays", "vehicles relay")} a SIS{(Array.Exists(relays, relay => relay.Source == delivery.Receiver) ? $", {_receiver} among them" : "")}.")
        {
            Facts = new() { ["vehicles"] = relaying },
        };

        // Later detections only prolong the silence.
        foreach (TraceEntry step in _replay.Result.Trace.Where(step => step.Kind == TraceKind.Detected && _window.Covers(step.AtNs)).Take(1))
        {
            long delayNs = _replay.Plan.Faults.ProcessingDelayNs(delivery.Receiver, step.AtNs);
            bool ignores = _replay.Plan.Faults.Has(delivery.Receiver, FaultKind.IgnoreInterrupt, step.AtNs + delayNs);
            yield return new(step.AtNs, "detected", $"{_receiver} detects a {Figure.NameOf(step.What)} and "
                + (ignores ? "ignores it." : $"holds its ordinary traffic{(delayNs > 0 ? $" from {Figure.Time(step.AtNs + delayNs)}" : "")}."));
        }
    }

    private StoryEvent Arrived(Replica replica)
    {
        (int number, Arrival arrival, IReadOnlyList<Overlapper> overlappers, double sinr, double sinrAfter) = replica;
        bool needed = delivery.Needed.Contains(replica);
        bool unheard = _replay.Plan.Faults.IsOut(delivery.Receiver, delivery.Band.Links.Band, arrival.StartNs, arrival.EndNs);
        List<(string Text, JsonObject Facts)> described = [.. overlappers.Select(other => Describe(other, arrival))];
        List<string> notes = [.. described.Take(OverlappersListed).Select(other => other.Text)];
        if (overlappers.Count > OverlappersListed)
        {
            double restSnr = overlappers.Skip(OverlappersListed).Sum(other => other.Snr);
            notes.Add($"{overlappers.Count - OverlappersListed} more, together at {Figure.Db(restSnr)}");
        }

        string levels = arrival.Snr == 0 ? $"does not reach {_receiver}"
            : $"arrives at an SNR of {Figure.Db(arrival.InBandSnr)}, "
                + (overlappers.Count == 0 ? "with nothing over it" : $"SINR {Figure.Db(sinr)}")
                + (needed && Figure.Db(sinrAfter) != Figure.Db(sinr) ? $" ({Figure.Db(sinrAfter)} once decoded warnings are cancelled)" : "");
        bool own = arrival.Emission.Source == delivery.Sender;
        string text =
            (own ? $"{Figure.Capital(Unit)} {number} of {delivery.Replicas.Count} {levels}." : $"That copy {levels}.")
            + (arrival.Emission.WasCut ? $" It is cut off at {Figure.Time(arrival.EndNs)}." : "")
            + (!needed ? " It is no longer needed." : unheard ? $" {_receiver} is not listening, for a fault." : "")
            + (needed && LossJudge.OffsetUnsearched(delivery.Band.Links, arrival.Emission, delivery.Receiver) ? " Its carrier offset is beyond what the receiver searches." : "")
            + (needed && arrival.Snr > 0 && arrival.Emission.IsFrame && arrival.Snr * delivery.Band.Links.NoiseMw < FrameScorer.LockMw(delivery.Band.Links) ? " That is too weak to lock onto." : "");
        return new(arrival.StartNs, own ? "replica" : "copy", text)
        {
            Notes = needed ? notes : [],
            Facts = new()
            {
                ["replica"] = number,
                ["snr_db"] = Figure.Decibels(arrival.InBandSnr),
                ["sinr_db"] = Figure.Decibels(sinr),
                ["sinr_after_cancellation_db"] = Figure.Decibels(sinrAfter),
                ["overlaps"] = new JsonArray([.. described.Select(other => other.Facts)]),
            },
        };
    }

    private (string Text, JsonObject Facts) Describe(Overlapper other, Arrival replica)
    {
        Emission emission = other.Emission;
        if (emission.Leak is not null)
        {
            return LeakageWords.Describe(delivery, other, replica);
        }

        (string name, string what) = (_replay.NameOf(emission.Source), Figure.NameOf(emission.Kind));
        double share = (double)other.OverlapNs / (replica.EndNs - replica.StartNs), distanceM = _replay.DistanceM(emission.Source, delivery.Receiver, emission.StartNs);
        (string? reason, string why) = emission.Kind != TransmissionKind.Warning ? SilenceInquiry.Ask(_replay, emission, _window, Math.Max(replica.StartNs, other.Arrival.StartNs))
            : emission.Source == delivery.Receiver ? (null, "a radio cannot receive while it sends")
            : other.Cancellation is { } step ? (null, $"cancelled at {Figure.Time(step.AtNs)}")
            : delivery.DecodingOf(other.Arrival) is null ? (null, "never decoded here")
            : ((string?)null, !_replay.Study.Access.Cancels ? $"decoded, but {_scenario.Access.Scheme} does not cancel" : "decoded, but not cancelled");
        bool onlyLeaks = emission.IsSlot && emission.Sent.SubChannels.Overlap(replica.Emission.Sent.SubChannels) == 0;
        string effect = onlyLeaks ? "leaks in from other sub-channels" : $"covers {100 * share:0}%";
        string text = emission.Source == delivery.Receiver
            ? $"{name}'s own {what} blanks {100 * share:0}% of it: {why}{TurningAround(emission, replica)}"
            : $"{name} ({what}, {distanceM:#,0} m, {Figure.Db(other.Snr)}) {effect}: {why}";
        return (text, new()
        {
            ["source"] = name,
            ["kind"] = Spelling.Kebab(emission.Kind),
            ["distance_m"] = Math.Round(distanceM, 2),
            ["snr_db"] = Figure.Decibels(other.Snr),
            ["share"] = Math.Round(share, 4),
            ["cancelled_at_ms"] = other.Cancellation?.AtNs / 1e6,
            ["residue_db"] = other.Cancellation is null ? null : Figure.Decibels(other.PowerLeft),
            ["not_silent"] = reason,
        });
    }

    private static string TurningAround(Emission own, Arrival replica) =>
        own.TurnaroundNs > 0 && own.EndNs < replica.EndNs
            ? $", or for {own.TurnaroundNs / 1e3:0.#} µs afterwards (radio.turnaround_us)"
            : "";

    private IEnumerable<StoryEvent> Cancellations()
    {
        foreach (Replica replica in delivery.Needed)
        {
            foreach (Overlapper other in replica.Overlappers)
            {
                if (other.Cancellation is { } step && step.AtNs <= (delivery.Decoded?.AtNs ?? Units.Never))
                {
                    string name = _replay.NameOf(other.Emission.Source);
                    string known = delivery.DecodingOf(other.Arrival) is { } decoding
                        ? $", known from the one at {Figure.Time(decoding.StartNs)}"
                        : "";
                    string text = $"{_receiver} cancels {name}'s replica over {delivery.NameOf(replica)}{known}.";
                    yield return new(step.AtNs, "cancelled", text + WhatStays(other, step))
                    {
                        Facts = new() { ["source"] = name, ["replica"] = replica.Number },
                    };
                }
            }
        }
    }

    private string WhatStays(Overlapper other, TraceEntry cancellation)
    {
        double residual = _replay.Plan.Faults.ResidualShare(delivery.Receiver, cancellation.AtNs);
        if (residual > 0)
        {
            return $" {100 * residual:0.##}% of its power stays (fault poor-cancellation).";
        }

        return other.IsHarmful
            ? $" That takes off {-cancellation.LevelDb:0.0} dB, and leaves a residue at {Figure.Db(other.PowerLeft)}."
            : "";
    }

    private IEnumerable<StoryEvent> Ending()
    {
        if (delivery.Decoded is { } step)
        {
            int? number = delivery.Replicas.FirstOrDefault(replica => Delivery.Concerns(step, replica.Arrival))?.Number;
            long delayNs = _replay.Plan.Faults.ProcessingDelayNs(delivery.Receiver, step.AtNs);
            string from = (step.Source == delivery.Sender, number) switch
            {
                (false, _) => $" from {_replay.NameOf(step.Source)}'s copy",
                (_, null) => "",

                // Frames and slots are combined, so the earlier ones may have helped.
                (_, > 1) when !_scenario.UsesModem() => $" after {Unit} {number}",
                _ => $" from {Unit} {number}",
            };
            long decodedAtNs = step.AtNs + _scenario.DecodeNs() + delayNs;
            yield return new(decodedAtNs, "decoded", $"{_receiver} decodes the warning{from}{(delayNs > 0 ? $", {delayNs / 1e3:#,0.#} µs late (fault slow-processing)" : "")}.")
            {
                Facts = new() { ["replica"] = number },
            };
        }

        if (delivery.Outcome.Cause is not null)
        {
            yield return new(_window.UntilNs, "deadline", "The deadline passes.");
        }
    }
}
