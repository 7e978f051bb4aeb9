using System.Collections.Immutable;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace Emulation.Orchestrator;

/// <summary>
/// What a node will read from the network: v2xemu's messages, Akka.Cluster's, and the envelope of an actor selection.
/// Akka's other serializers build types that the sender names, or deploy actors, and a sender chooses a serializer by
/// its number whatever the receiver's bindings say. So their numbers are taken over by one that refuses everything.
/// </summary>
internal static class WireSerializers
{
    // Null, JSON, protobuf, remote deployment, bytes, miscellany, primitives, system messages and reliable delivery.
    private static readonly int[] RefusedIds = [0, 1, 2, 3, 4, 16, 17, 22, 36];

    public static SerializationSetup Setup() => SerializationSetup.Create(system =>
    [
        SerializerDetails.Create("v2xemu", new WireSerializer(system), [typeof(IWireMessage)]),
        SerializerDetails.Create("selection", new SelectionSerializer(system), [typeof(ActorSelectionMessage)]),
        .. RefusedIds.Select(id => SerializerDetails.Create($"refused-{id}", new RefusingSerializer(system, id), id == 1 ? [typeof(object)] : ImmutableHashSet<Type>.Empty)),
    ]);
}

internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public override int Identifier => 5900;

    public override string Manifest(object o) => o switch
    {
        Frame => "F",
        Hello => "H",
        _ => "G",
    };

    public override byte[] ToBinary(object obj) => BinaryFormat.Encode(writer =>
    {
        switch (obj)
        {
            case Frame frame:
                writer.WriteWhole(frame.Sent);
                writer.WriteWhole(frame.Received);
                writer.Write(frame.Last);
                writer.WriteBlock(frame.Bytes.Span);
                break;
            case Hello hello:
                writer.Write(hello.Version);
                writer.Write(hello.Name);
                writer.WriteWhole(hello.Threads);
                writer.Write(hello.Numerics.Kernels);
                writer.Write(hello.Numerics.Functions);
                writer.Write(hello.Numerics.Platform);
                break;
            case Goodbye goodbye:
                writer.Write(goodbye.Reason);
                writer.Write(goodbye.Refused);
                break;
        }
    });

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return BinaryFormat.Decode<IWireMessage>(bytes, reader => manifest switch
            {
                "F" => new Frame(reader.ReadWhole(), reader.ReadWhole(), reader.ReadBoolean(), reader.ReadBlock()),
                "H" => new Hello(reader.ReadString(), reader.ReadString(), reader.ReadIndex(), new(reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadString())),
                "G" => new Goodbye(reader.ReadString(), reader.ReadBoolean()),
                _ => throw new InvalidDataException("No message has this manifest."),
            });
        }
        catch (InvalidDataException error)
        {
            throw new SerializationException(error.Message, error);
        }
    }
}

/// <summary>Akka's own, except that Akka would look up a manifest as the name of a type before calling that one.</summary>
internal sealed class SelectionSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private readonly MessageContainerSerializer _inner = new(system);

    public override int Identifier => _inner.Identifier;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => _inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) => _inner.FromBinary(bytes, typeof(ActorSelectionMessage));
}

internal sealed class RefusingSerializer(ExtendedActorSystem system, int id) : SerializerWithStringManifest(system)
{
    public override int Identifier => id;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw new SerializationException($"v2xemu does not send a {obj.GetType().Name}.");

    public override object FromBinary(byte[] bytes, string manifest) => throw new SerializationException($"v2xemu does not read what serializer {id} wrote.");
}
