using System.CommandLine;
using System.Reflection;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Commands;

internal static class WorkerCommand
{
    private const string Name = "worker", Attached = "--attached";

    public static Command Create(PartSet parts)
    {
        var cluster = new ClusterOptions();
        var host = new Option<string>("--host") { Description = "The host of --bind.", HelpName = "ADDRESS" };
        var port = new Option<ushort?>("--port") { Description = "The port of --bind.", HelpName = "N" };
        var once = new Option<bool>("--once")
        {
            Description = "End with the first run or sweep, or if none comes within wait_s.",
        };
        var log = new Option<string>("--log") { Description = "Also append the log to a file, as JSON lines.", HelpName = "FILE" };
        var verbose = new Option<bool>("--verbose") { Description = "Log more, such as why a connection fails." };
        var attached = new Option<bool>(Attached) { Hidden = true };
        Option<int> threads = RunOptions.NewThreadsOption();
        var command = new Command(Name, "Lend this host to one study after another, until stopped.\nExample: v2xemu worker --cluster cluster-config/loopback.yaml")
        {
            threads, once, host, port, log, verbose, attached,
        };
        Array.ForEach(cluster.All, command.Add);
        command.SetAction(async (parsed, cancellation) =>
        {
            bool isAttached = parsed.GetValue(attached);
            ClusterSettings settings = cluster.ForWorker(parsed);
            settings = WithOwnAddress(settings, parsed.GetValue(host), parsed.GetValue(port));
            using RunLog logger =
                StartLog(parsed.GetValue(log), parsed.GetValue(verbose), showInformation: !isAttached);
            int lanes = parsed.GetValue(threads);
            var worker = new WorkerNode(settings, parts, () => WorkerNode.Introduce(lanes, parts), lanes)
            {
                Once = parsed.GetValue(once),
            };
            try
            {
                await (isAttached ? worker.ServeParentAsync(Console.In, cancellation) : worker.ServeAsync(cancellation));
                return ExitCode.Done;
            }
            catch (OperationCanceledException) when (isAttached)
            {
                // Ctrl-C reaches the coordinator too, which has more to say about it.
                return ExitCode.Interrupted;
            }
        });
        return command;
    }

    /// <summary>This program as a worker of this process, whether it runs by itself or under <c>dotnet</c>.</summary>
    public static LocalWorkerCommand Local(int count, int threads, IEnumerable<string> clusterArguments) => new(
        count,
        Environment.ProcessPath!,
        [
            .. Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                ? [Assembly.GetEntryAssembly()!.Location]
                : Array.Empty<string>(),
            Name, Attached, "--threads", $"{threads}",
            .. clusterArguments,
        ]);

    private static ClusterSettings WithOwnAddress(ClusterSettings settings, string? host, int? port)
    {
        if (host is null && port is null)
        {
            return settings;
        }

        return settings.Bind is null
            ? settings with { Bind = new HostAndPort("--host", host, port) }
            : throw new BadInputException("--bind says what --host and --port say. Choose one way.");
    }

    private static RunLog StartLog(string? file, bool verbose, bool showInformation)
    {
        try
        {
            return new(file, verbose, showInformation);
        }
        catch (IOException error)
        {
            throw new BadInputException($"--log: {error.Message}");
        }
    }
}
