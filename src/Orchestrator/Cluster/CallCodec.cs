using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Calls as bytes. A tag from a closed list chooses the type. Both ends are of one version, so the layout is free to change.</summary>
internal static class CallCodec
{
    private enum Tag : byte
    {
        LoadStudy,
        ForgetStudy,
        RunTrials,
        TrialsRun,
        HostVehicles,
        VehiclesHosted,
        BeginTrial,
        AdvancePartition,
        PartitionAdvanced,
        ReportPartition,
        PartitionReport,
        TrialFailed,
        FetchStretch,
        StretchFetched,
    }

    public static byte[] Encode(Call call) => BinaryFormat.Encode(writer =>
    {
        writer.WriteWhole(call.Number);
        Write(writer, call.Body);
    });

    public static Call Decode(byte[] bytes) => BinaryFormat.Decode(bytes, reader => new Call(reader.ReadWhole(), Read(reader)));

    private static void Write(BinaryWriter writer, object body)
    {
        switch (body)
        {
            case AdvancePartition window:
                Write(Start(Tag.AdvancePartition, window.UntilNs), window.News);
                writer.Write(window.Last);
                ResultCodec.Write(writer, window.Raised);
                break;
            case PartitionAdvanced advanced:
                Write(Start(Tag.PartitionAdvanced), advanced.News);
                writer.WriteTime(advanced.NextDueNs);
                writer.WriteTime(advanced.NextSendNs);
                ResultCodec.Write(writer, advanced.Raised);
                ResultCodec.WriteOutcomes(writer, advanced.Scored);
                break;
            case BeginTrial { Request: { Watch: null } request }:
                Start(Tag.BeginTrial, request.Trial).Write(request.WithFaults);
                break;
            case ReportPartition report:
                Start(Tag.ReportPartition, report.NowNs);
                break;
            case PartitionReport report:
                Start(Tag.PartitionReport).WriteBlock(BinaryFormat.Compress(BinaryFormat.Encode(inner => ResultCodec.Write(inner, report))));
                break;
            case TrialFailed failed:
                Start(Tag.TrialFailed).Write(failed.Reason);
                break;
            case LoadStudy load:
                Start(Tag.LoadStudy, load.Study).WriteBlock(load.Image);
                break;
            case ForgetStudy forget:
                Start(Tag.ForgetStudy, forget.Study);
                break;
            case RunTrials run:
                Start(Tag.RunTrials, run.Study, run.Lane).WriteList(run.Trials, trial => writer.WriteWhole(trial));
                break;
            case TrialsRun run:
                Start(Tag.TrialsRun).WriteList(run.Results, result => writer.WriteBlock(result));
                writer.WriteList(run.LaterStretches, count => writer.WriteWhole(count));
                break;
            case FetchStretch fetch:
                Start(Tag.FetchStretch, fetch.Lane, fetch.Result, fetch.Stretch);
                break;
            case StretchFetched fetched:
                Start(Tag.StretchFetched).WriteBlock(fetched.Packed);
                break;
            case HostVehicles host:
                Start(Tag.HostVehicles, host.Study, host.FirstPartition, host.Lanes, host.Partitions);
                break;
            case VehiclesHosted hosted:
                Start(Tag.VehiclesHosted, hosted.Vehicles);
                break;
            default:
                throw new ArgumentException($"{body} cannot cross the network.", nameof(body));
        }

        BinaryWriter Start(Tag tag, params ReadOnlySpan<long> numbers)
        {
            writer.Write((byte)tag);
            foreach (long number in numbers)
            {
                writer.WriteWhole(number);
            }

            return writer;
        }
    }

    private static object Read(BinaryReader reader) => (Tag)reader.ReadByte() switch
    {
        Tag.AdvancePartition => new AdvancePartition(reader.ReadWhole(), ReadNews(reader), reader.ReadBoolean())
        {
            Raised = ResultCodec.ReadWarnings(reader),
        },
        Tag.PartitionAdvanced => new PartitionAdvanced(ReadNews(reader), reader.ReadTime(), reader.ReadTime())
        {
            Raised = ResultCodec.ReadWarnings(reader),
            Scored = ResultCodec.ReadOutcomes(reader),
        },
        Tag.BeginTrial => new BeginTrial(new(reader.ReadIndex(), reader.ReadBoolean())),
        Tag.ReportPartition => new ReportPartition(reader.ReadWhole()),
        Tag.PartitionReport => BinaryFormat.Decode(BinaryFormat.Decompress(reader.ReadBlock()), ResultCodec.ReadReport),
        Tag.TrialFailed => new TrialFailed(reader.ReadString()),
        Tag.LoadStudy => new LoadStudy(reader.ReadIndex(), reader.ReadBlock()),
        Tag.ForgetStudy => new ForgetStudy(reader.ReadIndex()),
        Tag.RunTrials => new RunTrials(reader.ReadIndex(), reader.ReadIndex(), reader.ReadList(reader.ReadIndex)),
        Tag.TrialsRun => new TrialsRun(reader.ReadList(reader.ReadBlock), reader.ReadList(reader.ReadIndex)),
        Tag.FetchStretch => new FetchStretch(reader.ReadIndex(), reader.ReadIndex(), reader.ReadIndex()),
        Tag.StretchFetched => new StretchFetched(reader.ReadBlock()),
        Tag.HostVehicles => new HostVehicles(reader.ReadIndex(), reader.ReadIndex(), reader.ReadIndex(), reader.ReadIndex()),
        Tag.VehiclesHosted => new VehiclesHosted(reader.ReadIndex()),
        var tag => throw new InvalidDataException($"No call has the tag {(byte)tag}."),
    };

    private static void Write(BinaryWriter writer, Transmission[] news) => writer.WriteList(news, sent =>
    {
        writer.WriteWhole(sent.Source);
        writer.WriteWhole(sent.Sequence);
        writer.Write((byte)sent.Band);
        writer.Write((byte)sent.Kind);
        writer.WriteWhole(sent.StartNs);
        writer.WriteTime(sent.EndNs);
        writer.Write(sent.PowerDbm);
        Span<byte> message = stackalloc byte[sent.Message is null ? 0 : WarningMessage.Bytes];
        sent.Message?.WriteTo(message);
        writer.WriteBlock(message);
        writer.Write(sent.Spurious);
        writer.Write((byte)sent.Modulation);
        writer.WriteBlock(sent.Header.Span);
        writer.WriteWhole(sent.SubChannels.First);
        writer.WriteWhole(sent.SubChannels.Count);
        writer.WriteWhole(sent.Heartbeat);
        writer.Write(sent.DataSinrDb);
    });

    private static Transmission[] ReadNews(BinaryReader reader) => reader.ReadList(() => new Transmission(
        reader.ReadIndex(),
        reader.ReadIndex(),
        (Band)reader.ReadByte(),
        (TransmissionKind)reader.ReadByte(),
        reader.ReadWhole(),
        reader.ReadTime(),
        reader.ReadDouble(),
        reader.ReadBlock() is { Length: WarningMessage.Bytes } message ? WarningMessage.Read(message) : null)
    {
        Spurious = reader.ReadBoolean(),
        Modulation = (Modulation)reader.ReadByte(),
        Header = reader.ReadBlock() is { Length: > 0 } header ? header : default(ReadOnlyMemory<byte>),
        SubChannels = new(reader.ReadIndex(), reader.ReadIndex()),
        Heartbeat = reader.ReadIndex(),
        DataSinrDb = reader.ReadDouble(),
    });
}
