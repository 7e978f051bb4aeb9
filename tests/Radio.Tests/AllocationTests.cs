using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Radio.Tests;

public class AllocationTests
{
    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 300)]
    public void Rendering_and_scanning_interrupts_again_allocates_nothing(bool robust, int crowd)
    {
        var mix = new InterruptMix(InterruptSignal.Of(256, 31));
        var antenna = new Antenna(1, [mix], adcBits: 12);
        InterruptDetector detector = InterruptDetector.Create(new(robust ? DetectorKind.Robust : DetectorKind.Paper, 256, 31, 1e-7, 240_000));
        var found = new List<Detection>();

        Assert.Equal(0, BytesOfARepeat(() =>
        {
            found.Clear();
            mix.Clear();
            for (int i = 0; i < crowd; i++)
            {
                mix.Add(new(InterruptKind.Sis, 1000 + (i * 7.31), i == 0 ? 10 : 0.1, 500));
            }

            detector.Scan(antenna, new(0, 20_000), found);
        }));
        Assert.NotEmpty(found);
    }

    [Fact]
    public void Finding_decoding_and_cancelling_a_packet_again_allocates_nothing()
    {
        var antenna = new Antenna(1, [new DelayedWaveform(new StoredWaveform(WarningPacket.Modulate(default), 480), 480, new(12.3, 10))]);
        (PacketFinder finder, PacketDemodulator demodulator, ReplicaCanceller canceller) = (new(0), new(0, double.NegativeInfinity), new());
        var replica = new ReplicaEstimate(new(default), 12, 0);
        (IqBuffer samples, List<PacketCandidate> found) = (new(1024), []);
        WarningMessage? decoded = null;

        Assert.Equal(0, BytesOfARepeat(() =>
        {
            found.Clear();
            antenna.Read(0, samples.All);
            finder.Find(samples.All, 0, 512, found);
            decoded = demodulator.Demodulate(samples.Slice(found[0].Start, 480), 0).Message;
            canceller.Subtract(replica, samples.Slice(0, KnownPacket.Footprint), 0);
        }));
        Assert.Equal(default(WarningMessage), decoded);
    }

    private static long BytesOfARepeat(Action work)
    {
        work();
        work();
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
