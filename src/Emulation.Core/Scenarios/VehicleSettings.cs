using System.Globalization;

namespace Emulation.Core.Scenarios;

/// <summary>The numbers of a scenario that a vehicle is configured with, and so may know.</summary>
internal static class VehicleSettings
{
    private static readonly string[] Sections =
        ["radio", "interrupt", "access", "warnings", "forwarding", "background", "heartbeats"];

    public static double? Number(Scenario scenario, string path)
    {
        if (path.Split('.') is not [string sectionName, string keyName] || !Sections.Contains(sectionName))
        {
            throw new RuleBrokenException(
                $"A vehicle knows the keys under {Spelling.Series(Sections, "and")}, not {TerminalText.Quote(path)}.");
        }

        ScenarioKey section = ScenarioKey.Find(typeof(Scenario), sectionName)!;
        ScenarioKey key = ScenarioKey.Find(section.Type, keyName)
            ?? throw new RuleBrokenException($"There is no key {TerminalText.Quote(path)}.");
        return key.Property!.GetValue(section.Property!.GetValue(scenario)) switch
        {
            null => null,
            DegreeDistribution degrees => degrees.MaxDegree,
            string or Enum => throw new RuleBrokenException($"The key {TerminalText.Quote(path)} is not a number."),
            var number => Convert.ToDouble(number, CultureInfo.InvariantCulture),
        };
    }
}
