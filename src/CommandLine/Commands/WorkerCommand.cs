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
        var cluster = new Option<string>("--cluster") { Description = "The cluster file that the coordinator also has.", HelpName = "FILE" };
        var host = new Option<string>("--host") { Description = "This worker's address. [default: the one from which it reaches the coordinator]", HelpName = "ADDRESS" };
        var port = new Option<ushort?>("--port") { Description = "This worker's port, for firewalls. [default: any free one]", HelpName = "N" };
        var log = new Option<string>("--log") { Description = "Also append the log to a file, as JSON lines.", HelpName = "FILE" };
        var verbose = new Option<bool>("--verbose") { Description = "Log more, such as why a connection fails." };
        var attached = new Option<bool>(Attached) { Hidden = true };
        Option<int> threads = RunOptions.NewThreadsOption();
        var command = new Command(Name, "Lend this host to one study after another, until stopped.\nExample: v2xemu worker --cluster cluster-config/loopback.yaml")
        {
            cluster, threads, host, port, log, verbose, attached,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            bool isAttached = parsed.GetValue(attached);
            ClusterSettings settings = parsed.GetValue(cluster) is { } file ? ClusterFile.Read(file)
                : isAttached ? new() : throw new BadInputException("A worker needs --cluster FILE, which says where its coordinator is.");
            using var logger = new RunLog(parsed.GetValue(log), parsed.GetValue(verbose), showInformation: !isAttached);
            int lanes = parsed.GetValue(threads);
            var worker = new WorkerNode(settings, parts, () => WorkerNode.Introduce(lanes, parts), lanes, parsed.GetValue(host), parsed.GetValue(port) ?? 0);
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
    public static LocalWorkerCommand Local(int count, int threads, string? clusterFile) => new(
        count,
        Environment.ProcessPath!,
        [
            .. Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet" ? [Assembly.GetEntryAssembly()!.Location] : Array.Empty<string>(),
            Name, Attached, "--threads", $"{threads}",
            .. clusterFile is null ? Array.Empty<string>() : ["--cluster", Path.GetFullPath(clusterFile)],
        ]);
}
