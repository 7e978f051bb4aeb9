using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Results as bytes, for the journal and the wire. A change here needs a new <see cref="TrialJournal.Format"/>.</summary>
internal static class ResultCodec
{
    public static byte[] Pack(TrialResult result) => BinaryFormat.Compress(BinaryFormat.Encode(writer => Write(writer, result)));

    public static TrialResult Unpack(byte[] packed) => BinaryFormat.Decode(BinaryFormat.Decompress(packed), ReadResult);

    public static void Write(BinaryWriter writer, PartitionReport report)
    {
        WriteCore(writer, report);
        WriteAdditions(writer, report.Outcomes, report.Figures);
    }

    public static PartitionReport ReadReport(BinaryReader reader)
    {
        PartitionReport report = ReadCore(reader);
        ReadAdditions(reader, report.Outcomes, report.Figures);
        return report;
    }

    public static void Write(BinaryWriter writer, PlannedWarning[] warnings) => writer.WriteList(warnings, warning =>
    {
        writer.WriteWhole(warning.Sender);
        writer.WriteWhole(warning.AtNs);
    });

    public static PlannedWarning[] ReadWarnings(BinaryReader reader) =>
        reader.ReadList(() => new PlannedWarning(reader.ReadIndex(), reader.ReadWhole()));

    private static void WriteCore(BinaryWriter writer, PartitionReport report)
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

    private static PartitionReport ReadCore(BinaryReader reader)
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
        WriteCore(writer, new PartitionReport(result.Vehicles, result.Outcomes, result.Counts, result.Trace));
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
        WriteAdditions(writer, result.Outcomes, result.Figures);
        writer.WriteWhole(result.Baseline?.Due ?? 0);
    }

    private static TrialResult ReadResult(BinaryReader reader)
    {
        PartitionReport all = ReadCore(reader);
        var result = new TrialResult(
            Trial: reader.ReadIndex(),
            Warnings: ReadWarnings(reader),
            all.Outcomes,
            all.Vehicles,
            all.Counts,
            FaultTargets: reader.ReadList(reader.ReadIndex),
            Watched: reader.ReadIndex(),
            all.Trace)
        {
            Windows = reader.ReadWhole(),
            Baseline = reader.ReadBoolean() ? ReadBaseline(reader, due: all.Outcomes.Length) : null,
        };
        if (!reader.HasMore())
        {
            return result;
        }

        ReadAdditions(reader, result.Outcomes, result.Figures);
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

    // Who forwarded each delivery, and the parts' figures.
    private static void WriteAdditions(BinaryWriter writer, PairOutcome[] pairs, PartCounts figures)
    {
        int[] forwarded = [.. Enumerable.Range(0, pairs.Length).Where(index => pairs[index].Via is not null)];
        writer.WriteList(forwarded, index =>
        {
            writer.WriteWhole(index);
            writer.WriteWhole(pairs[index].Via!.Value);
        });
        writer.WriteList([.. figures.All], counted =>
        {
            writer.Write(counted.Part);
            writer.Write(counted.Figure);
            writer.WriteWhole(counted.Total);
        });
    }

    private static void ReadAdditions(BinaryReader reader, PairOutcome[] pairs, PartCounts figures)
    {
        foreach ((int index, int via) in reader.ReadList(() => (reader.ReadIndex(), reader.ReadIndex())))
        {
            if (index < 0 || index >= pairs.Length)
            {
                throw new InvalidDataException("A forwarded delivery is not among the deliveries.");
            }

            pairs[index] = pairs[index] with { Via = via };
        }

        foreach ((string part, string figure, long total) in reader.ReadList(() => (reader.ReadString(), reader.ReadString(), reader.ReadWhole())))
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
