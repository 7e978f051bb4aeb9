using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>Prints a recording's findings as they come, a line each.</summary>
internal static class DecodeText
{
    public static void Write(RecordingDecoder decoder, TextWriter output, CancellationToken cancellation)
    {
        SigmfRecording recording = decoder.Recording;
        string sought = decoder.Detector is { } detector
            ? $"interrupts with N = {detector.N} and Q = {detector.Q}"
            : "warnings";
        output.Write($"{TerminalText.Safe(recording.DataPath)}: {Figure.Ms(decoder.MsAt(decoder.Samples))} of "
            + $"{recording.Type.Name} at {recording.SampleRateHz / 1e6:G9} MS/s. At that sample rate the search is for "
            + $"{sought}, within ±{decoder.SearchHz / 1e3} kHz.\n");

        long found = 0;
        foreach (RecordedPacket packet in decoder.Packets(cancellation))
        {
            found++;
            string offset = packet.OffsetHz is { } hz ? $"  {hz / 1e3:+0.0;-0.0;0.0} kHz" : "";
            output.Write($"{Place(decoder, packet.Sample)}  warning {WarningBytes.ToHex(packet.Message)}  "
                + $"{Units.ToDb(packet.Power):0.0} dB{offset}\n");
        }

        foreach (RecordedInterrupt interrupt in decoder.Interrupts(cancellation))
        {
            found++;
            string kind = Spelling.Kebab(interrupt.Kind).ToUpperInvariant();
            output.Write($"{Place(decoder, interrupt.Sample)}  {kind}, {Spelling.Kebab(interrupt.Form)}\n");
        }

        output.Write(decoder.Detector is null
            ? $"Found {Figure.Count(found, "warning packet")}.\n"
            : $"Found {Figure.Count(found, "interrupt")}. "
                + $"Noise alone would give at most {decoder.ExpectedFalseAlarms:G2} on average.\n");
        foreach (string caution in decoder.Cautions(foundAny: found > 0))
        {
            output.Write($"Caution: {caution}\n");
        }
    }

    private static string Place(RecordingDecoder decoder, long sample) =>
        $"{decoder.MsAt(sample),11:0.0000} ms  sample {sample,-10}";
}
