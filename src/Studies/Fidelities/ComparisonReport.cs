using System.Text;
using System.Text.Json.Nodes;

namespace Emulation.Studies;

/// <summary>A comparison of the fidelities, as a table or as JSON.</summary>
internal static class ComparisonReport
{
    public const string Heading =
        "                      Loss rate           Interrupts detected\n"
        + "Scenario  Trials  Lossy    sample    packet   sample  packet";

    public static string Row(ComparedScenario scenario)
    {
        (FidelityTally loss, FidelityTally? detection) = (scenario.Loss, scenario.Detection);
        string shares = detection is null ? "" : $"{detection.Sample.Share,7:0.000} {detection.Packet.Share,7:0.000}";
        (bool Applies, string Text)[] notes =
        [
            (scenario.Fails, "FAILS"),
            (loss.DiffersBeyondChance, "loss differs"),
            (detection is { DiffersBeyondChance: true }, "detection differs"),
            (scenario.Cautions.Count > 0, "caution"),
        ];
        string noted = string.Join(", ", notes.Where(note => note.Applies).Select(note => note.Text));
        string rates = $"{loss.Sample.Share,9:0.0e0} {loss.Packet.Share,9:0.0e0}";
        string counts = $"{scenario.Number,8} {scenario.Trials,7} {loss.SampleTrials,6}";
        return $"{counts} {rates}  {shares,-15}  {noted}".TrimEnd();
    }

    public static string Conclusion(IReadOnlyList<ComparedScenario> scenarios, ComparisonSettings settings)
    {
        var text = new StringBuilder("\n");
        foreach (ComparedScenario scenario in scenarios)
        {
            text.AppendJoin("", scenario.Cautions.Select(caution => $"Scenario {scenario.Number}: {caution}\n"));
        }

        int Count(Func<ComparedScenario, bool> holds) => scenarios.Count(holds);
        int lossy = Count(scenario => scenario.Loss.SampleTrials >= settings.Losses);
        int failing = Count(scenario => scenario.Fails);
        string[] lines =
        [
            $"Scenarios: {scenarios.Count}",
            $"With at least {settings.Losses} lossy trials: {lossy}",
            $"With a caution: {Count(scenario => scenario.Cautions.Count > 0)}",
            $"Differing beyond chance: {Count(scenario => scenario.DiffersBeyondChance)}",
            $"Failing, which is by more than a factor of {ComparedScenario.LossFactor} in loss or "
                + $"{ComparedScenario.DetectionGap} in detection and without a caution: {failing}",
        ];
        return text.AppendJoin('\n', lines).ToString();
    }

    public static JsonObject ToJson(IReadOnlyList<ComparedScenario> scenarios, ComparisonSettings settings) => new()
    {
        ["seed"] = settings.Seed,
        ["losses"] = settings.Losses,
        ["cautioned"] = scenarios.Count(scenario => scenario.Cautions.Count > 0),
        ["differing"] = scenarios.Count(scenario => scenario.DiffersBeyondChance),
        ["failing"] = scenarios.Count(scenario => scenario.Fails),
        ["scenarios"] = new JsonArray([.. scenarios.Select(ToJson)]),
    };

    private static JsonObject ToJson(ComparedScenario scenario) => new()
    {
        ["number"] = scenario.Number,
        ["trials"] = scenario.Trials,
        ["lossy_trials"] = scenario.Loss.SampleTrials,
        ["loss_rate"] = ToJson(scenario.Loss, scenario.IsLossClose),
        ["share_detected"] = scenario.Detection is { } detection ? ToJson(detection, scenario.IsDetectionClose) : null,
        ["fails"] = scenario.Fails,
        ["cautions"] = new JsonArray([.. scenario.Cautions]),
    };

    private static JsonObject ToJson(FidelityTally tally, bool isClose) => new()
    {
        ["sample"] = tally.Sample.Share,
        ["packet"] = tally.Packet.Share,
        ["standard_errors"] = Math.Round(tally.Deviations, 2),
        ["beyond_chance"] = tally.DiffersBeyondChance,
        ["close"] = isClose,
    };
}
