using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Actors.Tests;

public class ProtocolTests
{
    [Theory]
    [InlineData(24, 128)]
    [InlineData(300, 496)]
    [InlineData(1000, 1432)]
    public void A_frame_takes_its_airtime_at_6_megabits(int bytes, int microseconds) => Assert.Equal(microseconds * 1000L, Timing.FrameNs(bytes));

    [Fact]
    public void A_frame_on_an_idle_medium_waits_only_its_AIFS()
    {
        Edca bestEffort = Edca.BestEffort(1), voice = Edca.Voice(1);
        bestEffort.Update(1000, hasFrame: true, busy: false);
        voice.Update(1000, hasFrame: true, busy: false);
        Assert.Equal((111_000, 59_000), (bestEffort.TransmitAtNs, voice.TransmitAtNs));
    }

    [Fact]
    public void A_back_off_is_uniform_in_its_window_and_freezes_while_the_medium_is_busy()
    {
        int[] counts = new int[16];
        for (ulong key = 0; key < 3200; key++)
        {
            Edca edca = Edca.BestEffort(key);
            edca.Update(0, true, busy: true);
            edca.Update(0, true, busy: false);
            long slots = (edca.TransmitAtNs - 110_000) / 13_000;
            counts[slots]++;

            // Three slot boundaries pass, the first at the end of AIFS.
            edca.Update(110_000 + 30_000, true, busy: true);
            Assert.Equal(Units.Never, edca.TransmitAtNs);
            edca.Update(1_000_000, true, busy: false);
            Assert.Equal(1_110_000 + (13_000 * Math.Max(0, slots - 3)), edca.TransmitAtNs);
        }

        // 200 expected, within four standard errors.
        Assert.All(counts, count => Assert.InRange(count, 145, 255));
    }

    // The paper's figure: only B's third replica is clean. Cancelling B frees C, and cancelling C frees A.
    [Theory]
    [InlineData(false, new[] { 1 })]
    [InlineData(true, new[] { 1, 2, 0 })]
    public void Peeling_decodes_as_soon_as_the_clean_replica_ends(bool cancels, int[] packets)
    {
        Burst[] bursts = [new(0, 24, 0), new(10, 34, 2), new(100, 124, 1), new(120, 144, 2), new(200, 224, 1), new(300, 324, 0), new(310, 334, -1)];
        var decoder = new ReplicaDecoder(cancels, ReplicaDecoder.IsClean);
        Array.ForEach(bursts, decoder.Add);
        IEnumerable<BurstEvent> decoded = decoder.Advance().Where(step => !step.Cancelled);
        Assert.Equal(
            packets.Select(packet => ((long)packet, 224L)),
            decoded.Select(step => (bursts[step.Burst].Packet, step.AtNs)));
    }
}
