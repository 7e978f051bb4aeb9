using System.Runtime.CompilerServices;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;

namespace Emulation.Orchestrator;

/// <summary>Gives a dispatcher a lane on the threads that its actor system's lanes share. Akka makes one by name.</summary>
internal sealed class LaneConfigurator(Config config, IDispatcherPrerequisites prerequisites) : ExecutorServiceConfigurator(config, prerequisites)
{
    // Long beside refilling a core's cache after a change of lanes, and short beside a window of sample work.
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(5);

    private static readonly ConditionalWeakTable<Settings, LaneThreads> OfSystem = [];

    private readonly ExecutorService _lane =
        OfSystem.GetValue(prerequisites.Settings, _ => new(config.GetInt("threads"), Turn)).NewLane(config.GetString("id"));

    public override ExecutorService Produce(string id) => _lane;
}
