using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>
/// What the coordinator and its workers must have in common, as <see cref="Hello.Version"/> carries it: a line with
/// the version, and then the <see cref="PartIdentity"/> of the user's parts.
/// </summary>
internal static class Build
{
    public static string Of(PartSet parts) =>
        parts.Own.Count == 0 ? Product.Version : $"{Product.Version}\n{PartIdentity.Of(parts.Own)}";

    /// <summary>Why a worker cannot serve a coordinator, as a clause that follows its name.</summary>
    public static string Difference(string worker, string coordinator)
    {
        (string version, string parts) = Split(worker);
        (string neededVersion, string neededParts) = Split(coordinator);
        return version != neededVersion
            ? $"runs v2xemu {version}, and the coordinator runs {neededVersion}"
            : string.Join(", and ", PartIdentity.Differences(parts, neededParts).DefaultIfEmpty("has other parts"));
    }

    private static (string Version, string Parts) Split(string build) =>
        build.Split('\n', 2) is [string version, string parts] ? (version, parts) : (build, "");
}
