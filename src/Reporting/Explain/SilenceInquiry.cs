using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Reporting;

/// <summary>Why a transmission that is not a warning was on the air during a warning's window.</summary>
internal static class SilenceInquiry
{
    /// <summary>A name for programs, and a clause for people.</summary>
    public static (string Reason, string Text) Ask(Replay replay, Emission frame, Interval window, long overlapFromNs)
    {
        (Scenario scenario, FaultPlan faults, int vehicle) = (replay.Plan.Scenario, replay.Plan.Faults, frame.Source);
        bool Struck(FaultKind kind, Band? band = null) => faults.During(vehicle, kind, window.FromNs, Math.Max(overlapFromNs, window.FromNs + 1), band);
        long silencedAtNs = frame.Kind == TransmissionKind.Jamming ? Units.Never : replay.Result.Vehicles[vehicle].SilencedAtNs;
        return frame.Kind switch
        {
            TransmissionKind.Jamming => ("jammer", "a jammer heeds nothing"),
            TransmissionKind.Stuck => ("stuck-transmitter", "its transmitter is stuck (fault stuck-transmitter)"),
            _ when !scenario.Parts.Traits.UsesInterrupt =>
                ("no-interrupt", $"{scenario.Access.Scheme} has no interrupt"),
            _ when !scenario.UsesInterrupts() => ("no-interrupt", "interrupts are off"),
            _ when Struck(FaultKind.IgnoreInterrupt) => ("ignore-interrupt", "it ignores interrupts (fault ignore-interrupt)"),
            _ when Struck(FaultKind.Deaf, Band.Ism) => ("deaf", "it cannot hear the ISM band (fault deaf)"),
            _ when Struck(FaultKind.Crash) => ("crash", "it was down, and restarted knowing of no interrupt (fault crash)"),
            _ when frame.WasCut || (silencedAtNs > overlapFromNs && silencedAtNs < window.UntilNs) => Struck(FaultKind.SlowProcessing)
                ? ("slow-processing", $"it reacted only at {Figure.Time(frame.WasCut ? frame.EndNs : silencedAtNs)} (fault slow-processing)")
                : ("silenced-late", $"it fell silent only at {Figure.Time(frame.WasCut ? frame.EndNs : silencedAtNs)}"),
            _ when Struck(FaultKind.SlowProcessing) && replay.Result.Vehicles[vehicle].Heard is not null && silencedAtNs > overlapFromNs =>
                ("slow-processing", "it had not yet reacted (fault slow-processing)"),
            _ when silencedAtNs >= window.FromNs && silencedAtNs <= frame.StartNs =>
                ("silence-ended", $"it was silenced at {Figure.Time(silencedAtNs)}, but for only {scenario.Interrupt.SilenceMs:0.###} ms (interrupt.silence_ms)"),
            _ => ("not-detected", Undetected(replay, vehicle, window.FromNs, overlapFromNs)),
        };
    }

    private static string Undetected(Replay replay, int vehicle, long fromNs, long untilNs)
    {
        List<Arrival> heard = replay.On(Band.Ism).At(vehicle, fromNs, untilNs).FindAll(arrival => arrival.Snr > 0);
        List<Arrival> interrupts = heard.FindAll(arrival => arrival.Emission.IsInterrupt);
        if (interrupts.Count == 0)
        {
            return "no interrupt reached it";
        }

        Arrival best = interrupts.MaxBy(arrival => arrival.Snr);
        double jamming = heard.Where(arrival => arrival.Emission.Kind == TransmissionKind.Jamming).Select(arrival => arrival.Snr).Append(0).Max();
        return $"no interrupt had silenced it; the strongest, a {Figure.NameOf(best.Emission.Kind)} from {replay.NameOf(best.Emission.Source)}, reached it at an SNR of {Figure.Db(best.Snr)}"
            + (jamming > 0.1 ? $" under jamming of {Figure.Db(jamming)}" : "")
            + LeakageOver(best, heard, vehicle);
    }

    private static string LeakageOver(Arrival interrupt, List<Arrival> heard, int vehicle)
    {
        Interference over = LossJudge.Overlap(interrupt, heard, vehicle, shareLeft: null);
        if (over.Leakage + over.OwnLeakage <= 0.1)
        {
            return "";
        }

        return over.OwnLeakage >= over.Leakage
            ? $", while its own transmitter leaked in at {Figure.Db(over.OwnLeakage)} (radio.isolation_db)"
            : $", while other bands leaked in at {Figure.Db(over.Leakage)}";
    }
}
