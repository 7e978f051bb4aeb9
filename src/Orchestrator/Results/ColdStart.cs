using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>Queues start empty. On a loaded channel, an early emergency therefore meets less traffic than a real one would.</summary>
internal static class ColdStart
{
    // Under this share of the time on air, queues are short from the start.
    private const double LeastLoad = 0.5;

    public static IEnumerable<string> Cautions(Study study)
    {
        Scenario scenario = study.Scenario;
        Band band = scenario.WarningBand();
        double rateHz = band == Band.Service ? scenario.Background.RateHz : scenario.Heartbeats.RateHz;
        double frameMs = Units.NsToMs(Timing.FrameNs(band == Band.Service ? scenario.Background.Bytes : scenario.Heartbeats.Bytes));
        if (rateHz == 0 || EarlyEmergency(study) is not var (sender, atMs))
        {
            yield break;
        }

        // A queue near its capacity takes 1/(1 − load)² frames to settle. An overloaded one never does, but once most
        // vehicles hold a frame, as they do after one mean interval, it is as contended as it will get.
        double load = SensedVehicles(study, sender, Units.MsToNs(atMs)) * rateHz * frameMs / 1000;
        double settlingMs = Math.Min(1000 / rateHz, load < 1 ? 4 * frameMs / Math.Pow(1 - load, 2) : double.MaxValue);
        if (load >= LeastLoad && scenario.WarmUpMs + atMs < settlingMs)
        {
            yield return $"The channel is cold: other traffic would fill {100 * load:N0}% of its time, and the queues have not "
                + "settled when the warnings come, so the loss may be too low. "
                + $"Set warm_up_ms to {Math.Min(ScenarioLimits.WarmUpMs, Math.Ceiling(settlingMs))} or more.";
        }
    }

    // The first scheduled emergency, or the time by which a tenth of the random ones have come.
    private static (int Sender, double AtMs)? EarlyEmergency(Study study)
    {
        Scenario scenario = study.Scenario;
        double randomMs = scenario.RandomEmergencies.RateHz > 0 && study.Road.Count > 0
            ? Math.Max(0, Units.NsToMs(scenario.DurationNs()) - scenario.Warnings.DeadlineMs) / 10
            : double.PositiveInfinity;
        if (scenario.Emergencies.MinBy(emergency => emergency.AtMs) is { } first && first.AtMs <= randomMs)
        {
            return (Senders.Of(study, first).First(), first.AtMs);
        }

        return double.IsFinite(randomMs) ? (study.Road.Count / 2, randomMs) : null;
    }

    // The sender itself, and those whose frames make its medium busy.
    private static int SensedVehicles(Study study, int sender, long atNs)
    {
        Scenario scenario = study.Scenario;
        var model = new LinkModel(scenario.Propagation, study.Road, study.Buildings, scenario.Seed, trial: 0, scenario.Parts.Effects);
        double leastGain = Units.FromDb(scenario.Radio.CarrierSenseDbm - scenario.Radio.TxPowerDbm);
        var from = new Node(sender, study.Road.PoseAt(sender, atNs));
        double rangeM = model.RangeM(-Units.ToDb(leastGain), WarningPacket.CarrierHz);
        bool IsSensed(int vehicle)
        {
            var to = new Node(vehicle, study.Road.PoseAt(vehicle, atNs));
            return from.Pose.DistanceM(to.Pose) <= rangeM && model.PowerGain(from, to, atNs, WarningPacket.CarrierHz) >= leastGain;
        }

        return 1 + Enumerable.Range(0, study.Road.Count).Count(vehicle => vehicle != sender && study.Road.IsPresent(vehicle, atNs) && IsSensed(vehicle));
    }
}
