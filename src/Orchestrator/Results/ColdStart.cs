using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Orchestrator;

/// <summary>
/// Queues start empty. On a loaded channel, an early emergency therefore meets less traffic than a real one would.
/// </summary>
internal static class ColdStart
{
    // Under this share of the time on air, queues are short from the start.
    private const double LeastLoad = 0.5;

    // The load is looked at in a few places only, since each takes a pass over the road.
    private const int EmergenciesSampled = 16;
    private const int SendersSampled = 5;

    public static IEnumerable<string> Cautions(Study study)
    {
        Scenario scenario = study.Scenario;
        bool onService = scenario.WarningBand() == Band.Service;
        double rateHz = onService ? scenario.Background.RateHz : scenario.Heartbeats.RateHz;
        double frameMs =
            Units.NsToMs(Timing.FrameNs(onService ? scenario.Background.Bytes : scenario.Heartbeats.Bytes));

        // Heartbeats in slots wait in no queue.
        bool isSlotted = scenario.Parts.Traits is { Waveform: SlotWaveform, CarriesHeartbeats: true };
        if (isSlotted || rateHz == 0 || study.Road.Count * rateHz * frameMs / 1000 < LeastLoad)
        {
            yield break;
        }

        // A queue near its capacity takes 1/(1 − load)² frames to settle. An overloaded one never does, but once most
        // vehicles hold a frame, as they do after one mean interval, it is as contended as it will get.
        double intervalMs = 1000 / rateHz;
        LinkModel? model = null;
        foreach ((int sender, double atMs) in EarlySenders(study, beforeMs: intervalMs - scenario.WarmUpMs))
        {
            model ??= new(
                scenario.Propagation, study.Road, study.Buildings, scenario.Seed, trial: 0, scenario.Parts.Effects);
            double load = SensedVehicles(study, model, sender, Units.MsToNs(atMs)) * rateHz * frameMs / 1000;
            double settlingMs = load < 1 ? Math.Min(intervalMs, 4 * frameMs / Math.Pow(1 - load, 2)) : intervalMs;
            if (load >= LeastLoad && scenario.WarmUpMs + atMs < settlingMs)
            {
                yield return $"The channel is cold: other traffic would fill {100 * load:N0}% of its time, and the "
                    + "queues have not settled when the warnings come, so the loss may be too low. "
                    + $"Set warm_up_ms to {Math.Min(ScenarioLimits.WarmUpMs, Math.Ceiling(settlingMs))} or more.";
                yield break;
            }
        }
    }

    // Random emergencies count at the time by which a tenth of them have come.
    private static IEnumerable<(int Sender, double AtMs)> EarlySenders(Study study, double beforeMs)
    {
        Scenario scenario = study.Scenario;
        IEnumerable<EmergencySpec> early = scenario.Emergencies.Where(emergency => emergency.AtMs < beforeMs);
        foreach (EmergencySpec emergency in early.OrderBy(emergency => emergency.AtMs).Take(EmergenciesSampled))
        {
            foreach (int sender in Some([.. Senders.Of(study, emergency)]))
            {
                yield return (sender, emergency.AtMs);
            }
        }

        double randomMs = Math.Max(0, Units.NsToMs(scenario.DurationNs()) - scenario.Warnings.DeadlineMs) / 10;
        if (scenario.RandomEmergencies.RateHz > 0 && randomMs < beforeMs)
        {
            foreach (int sender in Some(Senders.PresentAt(study.Road, Units.MsToNs(randomMs))))
            {
                yield return (sender, randomMs);
            }
        }
    }

    private static IEnumerable<int> Some(List<int> vehicles) =>
        vehicles.Where((_, place) => place % Math.Max(1, vehicles.Count / SendersSampled) == 0);

    // The sender itself, and those whose frames make its medium busy.
    private static int SensedVehicles(Study study, LinkModel model, int sender, long atNs)
    {
        Scenario scenario = study.Scenario;
        double leastGain = Units.FromDb(scenario.Radio.CarrierSenseDbm - scenario.Radio.TxPowerDbm);
        var from = new Node(sender, study.Road.PoseAt(sender, atNs));
        double rangeM = model.RangeM(-Units.ToDb(leastGain), WarningPacket.CarrierHz);
        bool IsSensed(int vehicle)
        {
            var to = new Node(vehicle, study.Road.PoseAt(vehicle, atNs));
            return from.Pose.DistanceM(to.Pose) <= rangeM
                && model.PowerGain(from, to, atNs, WarningPacket.CarrierHz) >= leastGain;
        }

        return 1 + Senders.PresentAt(study.Road, atNs).Count(vehicle => vehicle != sender && IsSensed(vehicle));
    }
}
