using System.Reflection;

namespace Emulation.Orchestrator;

/// <summary>Which v2xemu this is.</summary>
internal static class Product
{
    /// <summary>The release and, after a plus sign, the commit that it was built from.</summary>
    public static string Version { get; } = typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static string Release(string version) => version.Split('+')[0];
}
