using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>The cautions of a scenario's parts, and those on keys that only some schemes heed.</summary>
internal static class ProtocolCautions
{
    // Four steps lead from the first state to the last.
    private const double ReactiveSettlingMs = 500;

    // The duty cycle starts at 0.0153, and every 200 ms it falls by at most 1.6% and 0.00025.
    private const double AdaptiveSettlingMs = 8000;

    public static IEnumerable<string> Of(Scenario scenario)
    {
        // The loader has reported whatever a part refuses.
        IEnumerable<string> ofParts = scenario.Parts.InUse.SelectMany(part => part.Check(scenario, (_, _) => { }));
        return ofParts.Concat(OfCopies(scenario)).Concat(OfCongestionControl(scenario));
    }

    private static IEnumerable<string> OfCopies(Scenario scenario)
    {
        if (scenario.Access.Copies > 1 && scenario.UsesModem())
        {
            yield return "access.copies is for frames and slots. The number of replicas is access.degree.";
        }
    }

    private static IEnumerable<string> OfCongestionControl(Scenario scenario)
    {
        CongestionControl control = scenario.Heartbeats.CongestionControl;
        if (control == CongestionControl.None || scenario.Heartbeats.RateHz == 0)
        {
            yield break;
        }

        double settlingMs = control == CongestionControl.Reactive ? ReactiveSettlingMs : AdaptiveSettlingMs;
        if (!scenario.ControlsCongestion())
        {
            yield return $"heartbeats.congestion_control does nothing under {scenario.Access.Scheme}, "
                + "which sends the heartbeats itself.";
        }
        else if (scenario.WarmMs() < settlingMs)
        {
            yield return "Congestion control may not have settled, so the control channel may be too busy. "
                + $"Set warm_up_ms to {settlingMs} or more.";
        }
    }
}
