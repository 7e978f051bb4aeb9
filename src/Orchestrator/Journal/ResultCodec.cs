using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Results as bytes, for the journal and the wire. A change here needs a new <see cref="TrialJournal.Format"/>.</summary>
internal static class ResultCodec
{
    /// <summary>All but its later stretches, which are packed one by one.</summary>
    public static byte[] Pack(TrialResult result) => BinaryFormat.Compress(BinaryFormat.Encode(writer => Write(writer, result)));

    public static TrialResult Unpack(byte[] packed) => BinaryFormat.Decode(BinaryFormat.Decompress(packed), ReadResult);

    public static byte[] Pack(Stretch stretch) => BinaryFormat.Compress(BinaryFormat.Encode(writer =>
    {
        Write(writer, stretch.Warnings);
        WriteOutcomes(writer, stretch.Outcomes);
    }));

    public static Stretch UnpackStretch(byte[] packed) =>
        BinaryFormat.Decode(
            BinaryFormat.Decompress(packed), reader => new Stretch(ReadWarnings(reader), ReadOutcomes(reader)));

    public static void Write(BinaryWriter writer, PartitionReport report)
    {
        WriteCore(writer, report, []);
        WriteFigures(writer, report.Figures);
    }

    public static PartitionReport ReadReport(BinaryReader reader)
    {
        (PartitionReport report, _) = ReadCore(reader);
        ReadFigures(reader, report.Figures);
        return report;
    }

    public static void WriteOutcomes(BinaryWriter writer, PairOutcome[] pairs)
    {
        Write(writer, pairs);
        WriteForwarders(writer, pairs);
    }

    public static PairOutcome[] ReadOutcomes(BinaryReader reader)
    {
        PairOutcome[] pairs = ReadPairs(reader);
        ReadForwarders(reader, pairs);
        return pairs;
    }

    public static void Write(BinaryWriter writer, PlannedWarning[] warnings) => writer.WriteList(warnings, warning =>
    {
        writer.WriteWhole(warning.Sender);
        writer.WriteWhole(warning.AtNs);
    });

    public static PlannedWarning[] ReadWarnings(BinaryReader reader) =>
        reader.ReadList(() => new PlannedWarning(reader.ReadIndex(), reader.ReadWhole()));

    private static void WriteCore(BinaryWriter writer, PartitionReport report, PairOutcome[] pairs)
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
        Write(writer, pairs);
        writer.WriteList(report.Counts.Values, writer.WriteWhole);
        writer.WriteList(report.Trace, entry => Write(writer, entry));
    }

    private static (PartitionReport Report, PairOutcome[] Pairs) ReadCore(BinaryReader reader)
    {
        int vehicle = 0;
        VehicleOutcome[] vehicles = reader.ReadList(() => new VehicleOutcome(
            Vehicle: vehicle += reader.ReadIndex(),
            State: (MacState)reader.ReadByte(),
            Heard: reader.ReadByte() is > 0 and var heard ? (InterruptKind)(heard - 1) : null,
            SilencedAtNs: reader.ReadTime(),
            RelayedAtNs: reader.ReadTime()));
        PairOutcome[] pairs = ReadPairs(reader);
        var counts = new TrafficCounts(reader.ReadList(reader.ReadWhole));
        TraceEntry[] trace = reader.ReadList(() => ReadEntry(reader));
        return (new PartitionReport(vehicles, counts, trace), pairs);
    }

    private static void Write(BinaryWriter writer, TrialResult result)
    {
        WriteCore(writer, new PartitionReport(result.Vehicles, result.Counts, result.Trace), result.Outcomes);
        writer.WriteWhole(result.Trial);
        Write(writer, result.Warnings);
        writer.WriteList(result.FaultTargets, targets => writer.WriteWhole(targets));
        writer.WriteWhole(result.Watched);
        writer.WriteWhole(result.Windows);
        writer.Write(result.Baseline is not null);
        if (result.Baseline is { } sound)
        {
            Array.ForEach([sound.Lost, sound.LostOnlyWithFaults, sound.LostOnlyWithout, sound.LatencySumNs], writer.WriteWhole);
            writer.WriteList(sound.Counts.Values, writer.WriteWhole);
        }

        // A result of format 1 ends here.
        WriteForwarders(writer, result.Outcomes);
        WriteFigures(writer, result.Figures);
        writer.WriteWhole(result.Baseline?.Due ?? 0);
    }

    private static TrialResult ReadResult(BinaryReader reader)
    {
        (PartitionReport all, PairOutcome[] pairs) = ReadCore(reader);
        var result = new TrialResult(
            Trial: reader.ReadIndex(),
            Warnings: ReadWarnings(reader),
            pairs,
            all.Vehicles,
            all.Counts,
            FaultTargets: reader.ReadList(reader.ReadIndex),
            Watched: reader.ReadIndex(),
            all.Trace)
        {
            Windows = reader.ReadWhole(),
            Baseline = reader.ReadBoolean() ? ReadBaseline(reader, due: pairs.Length) : null,
        };
        if (!reader.HasMore())
        {
            return result;
        }

        ReadForwarders(reader, pairs);
        ReadFigures(reader, result.Figures);
        long soundDue = reader.ReadWhole();
        return result.Baseline is { } sound ? result with { Baseline = sound with { Due = soundDue } } : result;
    }

    private static Baseline ReadBaseline(BinaryReader reader, long due) => new(
        Lost: reader.ReadWhole(),
        LostOnlyWithFaults: reader.ReadWhole(),
        LostOnlyWithout: reader.ReadWhole(),
        LatencySumNs: reader.ReadWhole(),
        Counts: new(reader.ReadList(reader.ReadWhole)))
    {
        Due = due,
    };

    private static void WriteForwarders(BinaryWriter writer, PairOutcome[] pairs)
    {
        int[] forwarded = [.. Enumerable.Range(0, pairs.Length).Where(index => pairs[index].Via is not null)];
        writer.WriteList(forwarded, index =>
        {
            writer.WriteWhole(index);
            writer.WriteWhole(pairs[index].Via!.Value);
        });
    }

    private static void WriteFigures(BinaryWriter writer, PartCounts figures)
    {
        writer.WriteList([.. figures.All], counted =>
        {
            writer.Write(counted.Part);
            writer.Write(counted.Figure);
            writer.WriteWhole(counted.Total);
        });
    }

    private static void ReadForwarders(BinaryReader reader, PairOutcome[] pairs)
    {
        foreach ((int index, int via) in reader.ReadList(() => (reader.ReadIndex(), reader.ReadIndex())))
        {
            if (index < 0 || index >= pairs.Length)
            {
                throw new InvalidDataException("A forwarded delivery is not among the deliveries.");
            }

            pairs[index] = pairs[index] with { Via = via };
        }
    }

    private static void ReadFigures(BinaryReader reader, PartCounts figures)
    {
        (string, string, long)[] counted =
            reader.ReadList(() => (reader.ReadString(), reader.ReadString(), reader.ReadWhole()));
        foreach ((string part, string figure, long total) in counted)
        {
            figures.Add(part, figure, total);
        }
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
