using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Emulation.Orchestrator;

/// <summary>Takes the JSON serializer's place in a system that never leaves its process, since setting that up slows every start.</summary>
internal sealed class NoSerializer : Serializer
{
    // Akka finds the constructor by this signature.
    public NoSerializer(ExtendedActorSystem system, Config settings)
        : base(system) => _ = settings;

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new NotSupportedException("A local actor system serialises nothing.");

    public override object FromBinary(byte[] bytes, Type type) => throw new NotSupportedException("A local actor system serialises nothing.");
}
