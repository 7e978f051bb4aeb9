using System.Buffers;
using System.Text;
using System.Text.Json;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>Prints a recording's findings as one JSON document, and holds only one of them at a time.</summary>
internal static class DecodeJson
{
    public static void Write(RecordingDecoder decoder, TextWriter output, CancellationToken cancellation)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer, new() { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        WriteSearch(json, decoder);

        bool foundAny = false;
        json.WriteStartArray("warnings");
        foreach (RecordedPacket packet in decoder.Packets(cancellation))
        {
            foundAny = true;
            WritePacket(json, packet, decoder.MsAt(packet.Sample));
            Print();
        }

        json.WriteEndArray();
        json.WriteStartArray("interrupts");
        foreach (RecordedInterrupt interrupt in decoder.Interrupts(cancellation))
        {
            foundAny = true;
            WriteInterrupt(json, interrupt, decoder.MsAt(interrupt.Sample));
            Print();
        }

        json.WriteEndArray();
        json.WriteStartArray("cautions");
        foreach (string caution in decoder.Cautions(foundAny))
        {
            json.WriteStringValue(caution);
        }

        json.WriteEndArray();
        json.WriteEndObject();
        Print();
        output.Write('\n');

        void Print()
        {
            json.Flush();
            output.Write(Encoding.UTF8.GetString(buffer.WrittenSpan));
            buffer.ResetWrittenCount();
        }
    }

    private static void WriteSearch(Utf8JsonWriter json, RecordingDecoder decoder)
    {
        json.WriteNumber("format", Summary.Format);
        json.WriteString("data", decoder.Recording.DataPath);
        json.WriteString("datatype", decoder.Recording.Type.Name);
        json.WriteNumber("sample_rate", decoder.Recording.SampleRateHz);
        json.WriteNumber("samples", decoder.Samples);
        json.WriteString("searched_for", decoder.Detector is null ? "warnings" : "interrupts");
        json.WriteNumber("search_hz", decoder.SearchHz);
        if (decoder.Detector is { } detector)
        {
            json.WriteNumber("n", detector.N);
            json.WriteNumber("q", detector.Q);
            json.WriteNumber("false_alarm_rate", detector.FalseAlarmRate);
            json.WriteNumber("expected_false_alarms", decoder.ExpectedFalseAlarms);
        }
    }

    private static void WritePacket(Utf8JsonWriter json, RecordedPacket packet, double atMs)
    {
        json.WriteStartObject();
        json.WriteNumber("sample", packet.Sample);
        json.WriteNumber("at_ms", atMs);
        json.WriteString("bytes", WarningBytes.ToHex(packet.Message));
        json.WriteNumber("sender_id", packet.Message.SenderId);
        json.WriteNumber("power_db", Math.Round(Units.ToDb(packet.Power), 1));
        if (packet.OffsetHz is { } offsetHz)
        {
            json.WriteNumber("offset_hz", (long)Math.Round(offsetHz));
        }
        else
        {
            json.WriteNull("offset_hz");
        }

        json.WriteEndObject();
    }

    private static void WriteInterrupt(Utf8JsonWriter json, RecordedInterrupt interrupt, double atMs)
    {
        json.WriteStartObject();
        json.WriteNumber("sample", interrupt.Sample);
        json.WriteNumber("at_ms", atMs);
        json.WriteString("kind", Spelling.Kebab(interrupt.Kind));
        json.WriteString("form", Spelling.Kebab(interrupt.Form));
        json.WriteEndObject();
    }
}
