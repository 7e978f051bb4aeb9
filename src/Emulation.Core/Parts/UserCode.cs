using System.Reflection;
using System.Runtime.InteropServices;

namespace Emulation.Core;

/// <summary>Tells a user's assemblies from the emulator's and the runtime's.</summary>
internal static class UserCode
{
    public static bool Includes(Assembly assembly) =>
        assembly.GetName().Name?.StartsWith("Emulation.", StringComparison.Ordinal) != true
        && !assembly.Location.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal);

    /// <summary>
    /// An assembly and all the user's code that it refers to, directly or not, in order of their names.
    /// </summary>
    public static IEnumerable<Assembly> Behind(Assembly first)
    {
        HashSet<Assembly> found = [first];
        var unvisited = new Queue<Assembly>(found);
        while (unvisited.TryDequeue(out Assembly? assembly))
        {
            foreach (AssemblyName name in assembly.GetReferencedAssemblies())
            {
                if (TryLoad(name) is { } referred && Includes(referred) && found.Add(referred))
                {
                    unvisited.Enqueue(referred);
                }
            }
        }

        return found.OrderBy(assembly => assembly.GetName().Name, StringComparer.Ordinal);
    }

    private static Assembly? TryLoad(AssemblyName name)
    {
        try
        {
            return Assembly.Load(name);
        }
        catch (Exception error) when (error is IOException or BadImageFormatException)
        {
            // Code that cannot be loaded cannot run either.
            return null;
        }
    }
}
