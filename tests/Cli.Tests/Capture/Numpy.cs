using System.Diagnostics;

namespace Emulation.Cli.Tests;

internal sealed class NumpyTheoryAttribute : TheoryAttribute
{
    public NumpyTheoryAttribute() => Skip = Numpy.Python is null ? "No python3 on PATH has numpy. On Debian: apt-get install python3-numpy" : null;
}

/// <summary>Runs scripts with the first Python on PATH that has numpy.</summary>
internal static class Numpy
{
    public static string? Python { get; } = Programs.OnPath("python3").FirstOrDefault(python => Run(python, "import numpy", ".").ExitCode == 0);

    public static ToolResult Run(string script, string folder) => Run(Python!, script, folder);

    private static ToolResult Run(string python, string script, string folder)
    {
        using var process = new ToolProcess(Process.Start(new ProcessStartInfo(python, ["-c", script]) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true })!);
        return process.Wait();
    }
}
