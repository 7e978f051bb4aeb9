using System.Runtime.CompilerServices;
using Emulation;
using Emulation.Core;
using Emulation.Core.Scenarios;

[assembly: InternalsVisibleTo("Emulation.Schemes")]

// Code that breaks the rules on purpose, to show that each of them can fail. None of it is ever run.
namespace Design.Tests.Offenders;

internal static class UsesHigherLayers
{
    public static Type[] Types => [typeof(Emulation.World.Pose), typeof(Experiment)];
}

internal static class UsesASchemeInALambda
{
    public static Func<Part> Part => () => Emulation.Schemes.Dot11p.Part;
}

internal static class UsesInternals
{
    public static int InternalMemberOf(Packet packet) => packet.Heartbeat;

    public static int GroundTruthOf(List<TrialPlan> plans) => plans.Count;
}

internal static class NamesAScheme
{
    public static bool IsRepeated(Part part) => part.Name == "802.11bd";
}

internal static class ComparesTheScheme
{
    public static bool Is(Scenario scenario, string name) => scenario.Access.Scheme == name;
}

internal static class MatchesTheScheme
{
    public static bool IsWifi(Scenario scenario) => scenario.Access.Scheme.StartsWith("802", StringComparison.Ordinal);
}

internal static class OnlyPrintsTheScheme
{
    public static string Sentence(Scenario scenario) => $"{scenario.Access.Scheme} has no interrupt.";
}
