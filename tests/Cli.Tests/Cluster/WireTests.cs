using System.Net;
using System.Reflection;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using CsCheck;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class WireTests
{
    private const string Seed = "0000000000001";

    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    private static readonly Transmission[] News =
    [
        new(7, 3, Band.Ism, TransmissionKind.Sis, 5_000_123, 5_430_203, -0.1) { Spurious = true },
        new(999_999, 0, Band.Service, TransmissionKind.Warning, 0, Units.Never, 23, new(1, 2, 3, 4, 5, 6, ulong.MaxValue)),
        new(1, 2, Band.Control, TransmissionKind.Heartbeat, 3, 4, 5) { Modulation = Modulation.Slot, SubChannels = new(6, 7), Heartbeat = 8, DataSinrDb = 1.5, Header = new byte[] { 9, 10 } },
    ];

    [Fact]
    public void Transmissions_arrive_with_every_field()
    {
        var back = (AdvancePartition)CallCodec.Decode(
            CallCodec.Encode(new(1, new AdvancePartition(8000, News, Last: true) { Raised = [new(5, 6)] }))).Body;

        Assert.Equal(
            News.Select(sent => sent with { Header = default }),
            back.News.Select(sent => sent with { Header = default }));
        Assert.Equal([9, 10], back.News[^1].Header.ToArray());
        Assert.Equal([new(5, 6)], back.Raised);
        Assert.Equal((8000, true), (back.UntilNs, back.Last));

        // A new field must be added to the codec, and to the examples above.
        Assert.Equal(14, typeof(Transmission).GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Length);
    }

    [Fact]
    public void A_call_that_is_cut_short_is_invalid_data()
    {
        byte[] whole = CallCodec.Encode(new(1, new PartitionAdvanced(News, 5, Units.Never)));

        Assert.All(Enumerable.Range(0, whole.Length), length => Assert.Throws<InvalidDataException>(() => CallCodec.Decode(whole[..length])));
    }

    [Fact]
    public void Messages_of_any_size_arrive_whole_in_bounded_pieces() => Gen.Int[1, 40 * FrameLink.PieceBytes].Array[1, 4].Sample(
        sizes =>
        {
            Queue<Frame> there = [], back = [];
            FrameLink sender = new(there.Enqueue), receiver = new(back.Enqueue);
            byte[][] sent = [.. sizes.Select(size => new byte[size])];
            Array.ForEach(sent, message => new Random(message.Length).NextBytes(message));
            Array.ForEach(sent, sender.Send);
            List<byte[]?> received = [];
            while (there.TryDequeue(out Frame? frame))
            {
                Assert.True(frame.Bytes.Length <= FrameLink.PieceBytes && there.Count < FrameLink.PiecesInFlight);
                received.Add(receiver.Receive(frame));
                while (back.TryDequeue(out Frame? confirmation))
                {
                    Assert.Null(sender.Receive(confirmation));
                }
            }

            Assert.Equal(sent.Length, received.Count(message => message is not null));
            Assert.All(received.OfType<byte[]>().Zip(sent), pair => Assert.True(pair.First.AsSpan().SequenceEqual(pair.Second)));
        },
        seed: Seed,
        iter: 20,
        threads: 1);

    [Fact]
    public void Losing_the_last_piece_shows_at_the_next_ping()
    {
        List<Frame> frames = [];
        FrameLink sender = new(frames.Add), receiver = new(_ => { });
        sender.Send([1]);
        sender.Send([2]);
        sender.Ping();

        Assert.Equal([1], receiver.Receive(frames[0])!);
        Assert.Throws<InvalidDataException>(() => receiver.Receive(frames[2]));
    }

    [Fact]
    public async Task A_node_reads_only_its_own_messages_and_the_clusters()
    {
        ActorSystem node = ClusterNode.Start(new(), new(AnyPort, AnyPort), "worker", 1);
        var byId = (Dictionary<int, Serializer>)typeof(Serialization).GetField("_serializersById", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(node.Serialization)!;

        Assert.Equal(
            ["ClusterMessageSerializer", "SelectionSerializer", "WireSerializer"],
            byId.Values.Where(serializer => serializer is not RefusingSerializer).Select(serializer => serializer.GetType().Name).Order());

        // For any other kind of serializer, Akka takes the manifest for the name of a type.
        Assert.All(byId.Values, serializer => Assert.IsAssignableFrom<SerializerWithStringManifest>(serializer));
        Assert.Throws<SerializationException>(() => node.Serialization.Deserialize("""{"$type":"System.Version"}"""u8.ToArray(), 1, "System.Version"));
        await ClusterNode.StopAsync(node, TimeSpan.FromSeconds(5));
    }

    [Fact]
    public async Task Two_nodes_cannot_share_a_port()
    {
        ActorSystem first = ClusterNode.Start(new(), new(AnyPort, AnyPort), ClusterNode.CoordinatorName, 1);
        var taken = new IPEndPoint(IPAddress.Loopback, Akka.Cluster.Cluster.Get(first).SelfAddress.Port!.Value);

        var refusal = Assert.Throws<InvalidOperationException>(
            () => ClusterNode.Start(new(), new(taken, taken), ClusterNode.CoordinatorName, 1));

        Assert.Contains("Is another coordinator running?", refusal.Message, StringComparison.Ordinal);
        await ClusterNode.StopAsync(first, TimeSpan.FromSeconds(5));
    }

    [Fact]
    public void A_trial_that_loses_every_worker_is_given_up()
    {
        var queue = new TrialQueue(Enumerable.Range(0, 3).GetEnumerator());
        for (int attempt = 1; attempt < TrialQueue.MaxAttempts; attempt++)
        {
            Assert.Equal([0], queue.Take(1));
            queue.PutBack([0]);
        }

        Assert.Equal([0, 1, 2], queue.Take(5));
        Assert.Throws<TrialFailedException>(() => queue.PutBack([0]));
    }
}
