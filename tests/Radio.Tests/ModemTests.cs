using CsCheck;
using Emulation.Core;

namespace Emulation.Radio.Tests;

public class ModemTests
{
    private static readonly WarningMessage A = new(1, 5000, 1, 2, 11), B = new(2, 5000, 1, 2, 12), C = new(3, 5000, 1, 2, 13);

    [Fact]
    public void One_bit_gives_the_generators_133_and_171()
    {
        byte[] bits = new byte[64], coded = new byte[128];
        bits[0] = 1;
        ConvolutionalCode.Encode(bits, coded);
        Assert.Equal(Convert.ToString(Convert.ToInt32("133", 8), 2), string.Concat(coded.Where((_, i) => i % 2 == 0).Take(7)));
        Assert.Equal(Convert.ToString(Convert.ToInt32("171", 8), 2), string.Concat(coded.Where((_, i) => i % 2 == 1).Take(7)));
    }

    [Fact]
    public void Any_message_survives_three_flipped_bits() => Gen.Select(Seeded.Messages, Gen.Int[0, 383].Array[3]).Check(300, test =>
    {
        byte[] bits = new byte[WarningCodec.ChannelBits];
        WarningCodec.Encode(test.Item1, bits);
        short[] soft = [.. bits.Select((bit, i) => (short)((bit == 1) == test.Item2.Contains(i) ? 40 : -40))];
        Assert.Equal(test.Item1, WarningCodec.Decode(soft));
    });

    [Fact]
    public void Random_bits_fail_the_checksum() =>
        Gen.Short[-40, 40].Array[WarningCodec.ChannelBits].Check(500, soft => Assert.Null(WarningCodec.Decode(soft)));

    [Fact]
    public void A_packet_lasts_24_microseconds_on_96_data_subcarriers()
    {
        IqBuffer packet = WarningPacket.Modulate(A);
        Assert.Equal(24e-6, packet.Length / 20e6, 1e-12);
        Assert.Equal(96, Enumerable.Range(0, WarningPacket.UsedSubcarriers).Count(used => !WarningPacket.IsPilot(used)));
        Assert.Equal(1, IqMath.Energy(packet.All) / packet.Length, 0.1);
    }

    [Fact]
    public void A_packet_is_found_blind_at_any_delay_offset_and_level() =>
        Gen.Select(Seeded.Messages, Gen.Double[100, 3000], Gen.Double[-236e3, 236e3], Gen.Double[9, 80]).Check(300, test =>
        {
            DecodedWarning decoded = Assert.Single(Receive(1, 235_000, null, Packet(test.Item1, test.Item2, test.Item4, test.Item3)));
            Assert.Equal(test.Item1, decoded.Message);
            Assert.Equal(test.Item2, decoded.PacketSample, 1.0);
        });

    // QPSK carries rate 7/12 only from 0.7 dB on this scale, and a short convolutional code needs about 3 dB more.
    [Theory]
    [InlineData(4.5, 0, 0, 0.02)]
    [InlineData(5, 200e3, 0, 0.02)]
    [InlineData(0, 0, 0.8, 1)]
    public void The_packet_error_rate_is_near_the_codes_own(double snrDb, double offsetHz, double least, double most) =>
        Assert.InRange(Enumerable.Range(0, 1000).Average(trial => 1.0 - Receive(
            (ulong)trial, offsetHz + 3000, null, Packet(A with { Nonce = (uint)trial }, 200 + (trial * 0.013), snrDb, offsetHz)).Count), least, most);

    [Fact]
    public void Echoes_within_the_prefix_are_equalised() => Gen.Select(Gen.Double[1, 14], Gen.Double[0, 1]).Check(100, echo =>
        Assert.Single(Receive(1, 3000, null, Packet(A, 300, 16), Packet(A, 300 + echo.Item1, 13, turns: echo.Item2))));

    [Fact]
    public void Equal_packets_that_overlap_are_both_lost() => Assert.Empty(Receive(1, 3000, null, Packet(A, 300, 30), Packet(B, 350, 30)));

    [Fact]
    public void The_fitted_channel_is_the_true_one()
    {
        var packet = new KnownPacket(A);
        IqBuffer taps = Seeded.Noise(KnownPacket.Taps, 3), footprint = new(KnownPacket.Footprint), fitted = new(KnownPacket.Taps);
        packet.Synthesise(taps.All, footprint.All);
        packet.Fit(footprint.All, fitted.All, new IqBuffer(KnownPacket.Footprint).All);
        Assert.True(Seeded.ErrorDb(fitted.ToArray(), taps.ToArray()) < -70);
    }

    // The paper's example: only one replica of B is clean. Cancelling its others frees A and C.
    [Theory]
    [InlineData(0)]
    [InlineData(230e3)]
    public void Cancellation_unravels_a_chain_of_collisions_as_replicas_arrive(double offsetHz)
    {
        Dictionary<WarningMessage, double[]> starts = new() { [A] = [355.2, 3535.7], [B] = [380.5, 2075.1, 5000.9], [C] = [2050.3, 3560.4] };
        Signal[] air = [.. starts.SelectMany(s => s.Value.Select(start => Packet(s.Key, start, 25, offsetHz * (s.Key.SenderId - 2.0), start)))];

        Assert.Equal([B], Receive(1, offsetHz + 3000, null, air).Select(d => d.Message));
        List<DecodedWarning> decoded = Receive(1, offsetHz + 3000, message => starts[message], air);
        Assert.Equal([A, B, C], decoded.Select(d => d.Message).OrderBy(m => m.SenderId));
        Assert.All(decoded, d => Assert.InRange(d.ReadySample, 5000 + 470, 5000 + 510));
    }

    // A's second replica comes a tenth of a second after its first, and lies over B. Only packets are rendered.
    [Fact]
    public void A_replica_that_drifted_is_cancelled_whether_samples_come_at_once_or_in_pieces() =>
        Gen.Select(Gen.Double[-80, 80], Gen.Int[1, 12]).Check(30, test =>
        {
            double second = 2_001_000 + test.Item1;
            long pieceSamples = test.Item2 * IAntenna.Alignment;
            Signal[] air = [Packet(A, 1000, 30), Packet(A, second, 30), Packet(B, second + 50, 30)];
            SampleSpan[] spans =
                [WarningReceiver.SpanToRead(1000, 1480), WarningReceiver.SpanToRead(second, second + 530)];
            var receiver = new WarningReceiver(new(20e6, 235_000, message => message == A ? [0, 2_000_000] : [0]));
            var antenna = new Antenna(1, air);
            List<DecodedWarning> atOnce = receiver.Receive(antenna, spans);

            var state = new ReceiverState();
            List<DecodedWarning> inPieces = receiver.Continue(state, antenna, [spans[0]], spans[1].First);
            for (long from = spans[1].First; from < spans[1].End + 2000; from += pieceSamples)
            {
                var piece = new SampleSpan(from, Math.Min(from + pieceSamples, spans[1].End));
                SampleSpan[] heard = piece.Length > 0 ? [piece] : [];
                inPieces.AddRange(receiver.Continue(state, antenna, heard, from + pieceSamples));
            }

            Assert.Equal([A, B], atOnce.Select(decoded => decoded.Message));
            Assert.Equal(atOnce, inPieces);
        });

    // Packets that start within the fitted taps of each other are left out: the fit takes their preambles for one.
    [Fact]
    public void A_packet_35_decibels_under_another_is_recovered() =>
        Gen.Select(Gen.Double[-400, 400].Where(lag => Math.Abs(lag) > 24), Gen.Double[-200e3, 200e3], Gen.ULong).Check(100, test =>
            Assert.Equal([A, B], Receive(test.Item3, 235_000, _ => [0], Packet(A, 1000.5, 50, test.Item2), Packet(B, 1000 + test.Item1, 15)).Select(d => d.Message)));

    // The fit takes up 32 samples' worth of noise. Of a Wiener phase's variance, a mean and a slope leave a fifteenth.
    // A delay that drifts by d over the packet leaves d²/12 of the mean square frequency, (π·7/8)²/3.
    [Theory]
    [InlineData(0, 0, 32.0 / 480 / 1e7)]
    [InlineData(200, 0, Math.Tau * 200 * 24e-6 / 15)]
    [InlineData(0, 30e-6, 480 * 30e-6 * 480 * 30e-6 / 12 * 2.52)]
    public void Phase_noise_and_drift_put_a_floor_under_cancellation(
        double linewidthHz, double clockError, double expectedShare)
    {
        const int Packets = 100;
        double measured = 0;
        double modelled = 0;
        for (ulong key = 0; key < Packets; key++)
        {
            float[] wander = PhaseNoise.Walk(key, linewidthHz, 16 / 20e6, 32);
            var path = new PathEffect(1000 + (2.57 * key), Seeded.Gain(70), 0, clockError, wander);
            measured += PowerLeft(key, path) / (1e7 * Packets);
            modelled += ModelledPowerLeft(path) / (1e7 * Packets);
        }

        Assert.Equal(Units.ToDb(expectedShare), Units.ToDb(measured), 1.5);
        Assert.Equal(Units.ToDb(expectedShare), Units.ToDb(modelled + (32.0 / 480 / 1e7)), 1.5);
    }

    [Fact]
    public void An_echo_beyond_the_fitted_taps_stays_whole()
    {
        PathEffect[] paths = [new(1000.3, Seeded.Gain(50)), new(1026.3, Seeded.Gain(30))];

        Assert.Equal(30, Units.ToDb(PowerLeft(1, paths)), 1.0);
        Assert.Equal(30, Units.ToDb(ModelledPowerLeft(paths)), 0.1);
    }

    private static double ModelledPowerLeft(params PathEffect[] paths) =>
        new ReplicaResidue(new ReplicaShape(paths), ReceiverCurves.BuiltIn.Modem).EnergyIn(0, 480) / 480;

    private static double PowerLeft(ulong noiseKey, params PathEffect[] paths)
    {
        var packet = new StoredWaveform(WarningPacket.Modulate(A), 480);
        Signal[] air = [.. paths.Select(path => new DelayedWaveform(packet, 480, path))];
        var cancellations = new List<Cancellation>();
        var receiver = new WarningReceiver(new(20e6, 3000, _ => [0]));
        receiver.Receive(new Antenna(noiseKey, air), [new(0, 2048)], cancellations);
        return new ResidueMeter().PowerLeft(Assert.Single(cancellations), air, []);
    }

    private static DelayedWaveform Packet(WarningMessage message, double start, double snrDb, double offsetHz = 0, double turns = 0) =>
        new(new StoredWaveform(WarningPacket.Modulate(message), 480), 480, new(start, Seeded.Gain(snrDb, turns), offsetHz / 20e6));

    private static List<DecodedWarning> Receive(ulong noiseKey, double searchHz, ReplicaPattern? pattern, params Signal[] air) =>
        new WarningReceiver(new(20e6, searchHz, pattern)).Receive(
            new Antenna(noiseKey, air), [WarningReceiver.SpanToRead(0, air.Max(signal => signal.Extent.End))]);
}
