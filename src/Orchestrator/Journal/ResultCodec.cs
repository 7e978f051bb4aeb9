using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Results as bytes, for the journal and the wire. A change here needs a new <see cref="TrialJournal.Format"/>.</summary>
internal static class ResultCodec
{
    public static byte[] Pack(TrialResult result) => BinaryFormat.Compress(BinaryFormat.Encode(writer => Write(writer, result)));

    public static TrialResult Unpack(byte[] packed) => BinaryFormat.Decode(BinaryFormat.Decompress(packed), ReadResult);

    public static void Write(BinaryWriter writer, PartitionReport report)
    {
        int vehicle = 0;
        writer.WriteList(report.Vehicles, outcome =>
        {
            writer.WriteWhole(outcome.Vehicle - vehicle);
            writer.Write((byte)outcome.State);
            writer.Write((byte)((int?)outcome.Heard + 1 ?? 0));
            writer.WriteTime(outcome.SilencedAtNs);
            writer.WriteTime(outcome.RelayedAtNs);
            vehicle = outcome.Vehicle;
        });
        Write(writer, report.Outcomes);
        writer.WriteList(report.Counts.Values, writer.WriteWhole);
        writer.WriteList(report.Trace, entry => Write(writer, entry));
    }

    public static PartitionReport ReadReport(BinaryReader reader)
    {
        int vehicle = 0;
        return new(
            reader.ReadList(() => new VehicleOutcome(
                vehicle += reader.ReadIndex(),
                (MacState)reader.ReadByte(),
                reader.ReadByte() is > 0 and var heard ? (InterruptKind)(heard - 1) : null,
                reader.ReadTime(),
                reader.ReadTime())),
            ReadPairs(reader),
            new(reader.ReadList(reader.ReadWhole)),
            reader.ReadList(() => ReadEntry(reader)));
    }

    private static void Write(BinaryWriter writer, TrialResult result)
    {
        Write(writer, new PartitionReport(result.Vehicles, result.Outcomes, result.Counts, result.Trace));
        writer.WriteWhole(result.Trial);
        writer.WriteList(result.Warnings, warning =>
        {
            writer.WriteWhole(warning.Sender);
            writer.WriteWhole(warning.AtNs);
        });
        writer.WriteList(result.FaultTargets, targets => writer.WriteWhole(targets));
        writer.WriteWhole(result.Watched);
        writer.WriteWhole(result.Windows);
        writer.Write(result.Baseline is not null);
        if (result.Baseline is { } sound)
        {
            Array.ForEach([sound.Lost, sound.LostOnlyWithFaults, sound.LostOnlyWithout, sound.LatencySumNs], writer.WriteWhole);
            writer.WriteList(sound.Counts.Values, writer.WriteWhole);
        }
    }

    private static TrialResult ReadResult(BinaryReader reader)
    {
        PartitionReport all = ReadReport(reader);
        return new(
            reader.ReadIndex(),
            reader.ReadList(() => new PlannedWarning(reader.ReadIndex(), reader.ReadWhole())),
            all.Outcomes,
            all.Vehicles,
            all.Counts,
            reader.ReadList(reader.ReadIndex),
            reader.ReadIndex(),
            all.Trace)
        {
            Windows = reader.ReadWhole(),
            Baseline = reader.ReadBoolean()
                ? new(reader.ReadWhole(), reader.ReadWhole(), reader.ReadWhole(), reader.ReadWhole(), new(reader.ReadList(reader.ReadWhole)))
                : null,
        };
    }

    // Pairs are most of a result. Neighbours are alike, so columns of differences compress well.
    private static void Write(BinaryWriter writer, PairOutcome[] pairs)
    {
        PairOutcome last = default;
        writer.WriteList(pairs, pair =>
        {
            writer.WriteWhole(pair.Warning - last.Warning);
            writer.WriteWhole(pair.Receiver - last.Receiver);
            writer.Write((byte)((int?)pair.Cause + 1 ?? 0));
            last = pair;
        });
        Array.ForEach(pairs, pair => writer.Write(pair.DistanceM));
        long latencyNs = 0;
        foreach (PairOutcome pair in pairs)
        {
            writer.WriteWhole(pair.LatencyNs - latencyNs);
            latencyNs = pair.LatencyNs;
        }
    }

    private static PairOutcome[] ReadPairs(BinaryReader reader)
    {
        (int warning, int receiver, long latencyNs) = (0, 0, 0);
        PairOutcome[] pairs = reader.ReadList(() => new PairOutcome(
            warning += reader.ReadIndex(), receiver += reader.ReadIndex(), 0, 0, reader.ReadByte() is > 0 and var cause ? (LossCause)(cause - 1) : null));
        foreach (ref PairOutcome pair in pairs.AsSpan())
        {
            pair = pair with { DistanceM = reader.ReadSingle() };
        }

        foreach (ref PairOutcome pair in pairs.AsSpan())
        {
            pair = pair with { LatencyNs = latencyNs += reader.ReadWhole() };
        }

        return pairs;
    }

    private static void Write(BinaryWriter writer, TraceEntry entry)
    {
        Array.ForEach([(long)entry.Kind, entry.AtNs, (long)entry.What, entry.Source, entry.Warning, entry.StartNs, entry.EndNs], writer.WriteWhole);
        writer.Write(entry.LevelDb);
        writer.Write(entry.SinrDb);
    }

    private static TraceEntry ReadEntry(BinaryReader reader) => new(
        (TraceKind)reader.ReadIndex(),
        reader.ReadWhole(),
        (TransmissionKind)reader.ReadIndex(),
        reader.ReadIndex(),
        reader.ReadIndex(),
        reader.ReadWhole(),
        reader.ReadWhole(),
        reader.ReadDouble(),
        reader.ReadDouble());
}
