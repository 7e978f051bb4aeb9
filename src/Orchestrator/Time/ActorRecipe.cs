using Akka.Actor;

namespace Emulation.Orchestrator;

/// <summary>Makes actors with a delegate. Akka's usual ways go through reflection, which shows at a thousand actors.</summary>
internal sealed class ActorRecipe<TActor>(Func<TActor> make) : IIndirectActorProducer
    where TActor : ActorBase
{
    public Type ActorType => typeof(TActor);

    public ActorBase Produce() => make();

    public void Release(ActorBase actor)
    {
    }
}

internal static class ActorRecipe
{
    public static Props Of<TActor>(Func<TActor> make, string? dispatcher = null)
        where TActor : ActorBase
    {
        Props props = Props.CreateBy(new ActorRecipe<TActor>(make)).WithDeploy(Deploy.Local);
        return dispatcher is null ? props : props.WithDispatcher(dispatcher);
    }
}
