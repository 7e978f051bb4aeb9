using Emulation.Core;

namespace Emulation.Radio;

/// <summary>A packet of a recording that passed its checksum.</summary>
/// <param name="Message">What it carried.</param>
/// <param name="Sample">Where its strongest path starts.</param>
/// <param name="Power">The mean power of its samples, with whatever still overlapped it.</param>
/// <param name="OffsetHz">Its carrier offset, as the canceller fitted it. Null if it was not cancelled.</param>
internal readonly record struct RecordedPacket(WarningMessage Message, long Sample, double Power, double? OffsetHz);

/// <summary>Runs the vehicles' modem over a recording of any length, a stretch at a time.</summary>
internal sealed class PacketScanner
{
    /// <summary>Each stretch answers for the packets that start within this many samples.</summary>
    public const int StepSamples = 1 << 16;

    // A stretch also holds the neighbours that may have to be cancelled first, four packets deep on either side.
    private const int MarginSamples = 2560;

    // Two stretches may place a packet on different paths, so both take those near their border.
    private const int BorderSamples = WarningPacket.Samples / 2;

    // Left to itself the runtime lets megabytes of garbage gather, and a long recording would take more memory.
    private const int PacketsBetweenCollections = 256;

    private readonly IRecordedSamples _recording;
    private readonly ReceiverSettings _settings;
    private readonly RecordedStretch _stretch;
    private readonly ReceiverState _state = new() { TellsRepeats = true };
    private readonly WarningReceiver _receiver;

    public PacketScanner(IRecordedSamples recording, double sampleRateHz, double searchHz)
    {
        _recording = recording;
        _stretch = new RecordedStretch(recording, StepSamples + (2 * MarginSamples));

        // A recording does not say how replicas were placed, so each packet is cancelled only where it was decoded.
        _settings = new ReceiverSettings(sampleRateHz, searchHz, Pattern: _ => [0]);
        _receiver = new WarningReceiver(_settings);
    }

    /// <summary>Every packet, in the order of their starts.</summary>
    public IEnumerable<RecordedPacket> Scan(CancellationToken cancellation)
    {
        List<RecordedPacket> previous = [];
        int sinceCollection = 0;
        for (long first = 0; first < _recording.Count; first += StepSamples)
        {
            cancellation.ThrowIfCancellationRequested();
            List<RecordedPacket> packets = PacketsFrom(first);
            packets.RemoveAll(packet => previous.Exists(earlier => AreOne(earlier, packet)));
            foreach (RecordedPacket packet in packets.OrderBy(packet => packet.Sample))
            {
                yield return packet;
            }

            previous = packets;
            sinceCollection += packets.Count;
            if (sinceCollection >= PacketsBetweenCollections)
            {
                GC.Collect(0);
                sinceCollection = 0;
            }
        }
    }

    private static bool AreOne(RecordedPacket one, RecordedPacket other) =>
        one.Message == other.Message && Math.Abs(one.Sample - other.Sample) <= BorderSamples;

    private List<RecordedPacket> PacketsFrom(long first)
    {
        long origin = first - MarginSamples;
        List<RecordedPacket> packets = [];
        if (!_stretch.Load(origin))
        {
            return packets;
        }

        _state.Clear();
        _receiver.ForgetMessages();
        SampleSpan[] whole = [new SampleSpan(0, _stretch.Length)];
        List<DecodedWarning> warnings = _receiver.Continue(_state, _stretch, whole, knownTo: Units.Never);
        List<Cancellation> cancelled = [.. _state.Cancellations()];
        foreach (DecodedWarning warning in warnings)
        {
            long sample = origin + warning.PacketSample;
            if (sample >= first - BorderSamples && sample < first + StepSamples + BorderSamples)
            {
                double power = warning.Power / (_stretch.Gain * _stretch.Gain);
                packets.Add(new RecordedPacket(warning.Message, sample, power, OffsetHzOf(warning, cancelled)));
            }
        }

        return packets;
    }

    private double? OffsetHzOf(DecodedWarning warning, List<Cancellation> cancelled)
    {
        int index = cancelled.FindIndex(fit =>
            fit.PacketSample == warning.PacketSample && fit.Message == warning.Message);
        return index < 0 ? null : cancelled[index].TurnsPerSample * _settings.SampleRateHz;
    }
}
