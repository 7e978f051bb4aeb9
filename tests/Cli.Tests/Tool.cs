using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

/// <summary>How a command ended.</summary>
internal sealed record ToolResult(int ExitCode, string Stdout, string Stderr)
{
    /// <summary>Standard output as one JSON document.</summary>
    public JsonNode Json => JsonNode.Parse(Stdout)!;

    /// <summary>Asserts the exit code, and shows standard error if it is another.</summary>
    public ToolResult Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Expected exit code {exitCode}, not {ExitCode}:\n{Stderr}");
        return this;
    }
}

/// <summary>Runs the built v2xemu as a process, in a temporary folder. Disposing ends what still runs and removes the folder.</summary>
internal sealed class Tool : IDisposable
{
    private readonly List<ToolProcess> _started = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("v2xemu-test-").FullName;

    /// <summary>Added to the environment of the processes started from now on.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
    }

    public ToolResult Run(params string[] arguments) => Start(arguments).Wait();

    public ToolProcess Start(params string[] arguments)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, "v2xemu.dll"), .. arguments])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        _started.Add(new(Process.Start(start)!));
        return _started[^1];
    }

    public void Dispose()
    {
        _started.ForEach(process => process.Dispose());
        Directory.Delete(Folder, recursive: true);
    }
}

/// <summary>A v2xemu that may still be running.</summary>
internal sealed class ToolProcess : IDisposable
{
    /// <summary>Only there to end a test that hangs.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process _process;
    private readonly StringBuilder _stdout = new(), _stderr = new();
    private readonly Task _reading;

    public ToolProcess(Process process)
    {
        _process = process;
        _reading = Task.WhenAll(Collect(process.StandardOutput, _stdout), Collect(process.StandardError, _stderr));
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>What it has written to standard error so far.</summary>
    public string Stderr => TextOf(_stderr);

    public ToolResult Wait()
    {
        Assert.True(_process.WaitForExit(Patience) && _reading.Wait(Patience), $"v2xemu did not end:\n{Stderr}");
        return new(_process.ExitCode, TextOf(_stdout), Stderr);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    // Threads of their own, because tests that block would starve the pool.
    private static Task Collect(StreamReader reader, StringBuilder text) => Task.Factory.StartNew(
        () =>
        {
            char[] buffer = new char[4096];
            for (int count; (count = reader.Read(buffer)) > 0;)
            {
                lock (text)
                {
                    text.Append(buffer, 0, count);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private static string TextOf(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
