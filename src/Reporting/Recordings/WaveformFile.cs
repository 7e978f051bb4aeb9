using System.Text.Json;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>One PIS, SIS or warning for a software radio: centred on its carrier, and with a peak of 1.</summary>
internal sealed class WaveformFile
{
    private readonly IqBuffer _samples;
    private readonly string _kind;
    private readonly double _sampleRateHz;
    private readonly InterruptSignal? _interrupt;
    private readonly string? _hex;

    public WaveformFile(InterruptKind kind, int n, int q)
    {
        InterruptSignal signal = InterruptSignal.Of(n, q);
        _interrupt = signal;
        _samples = IqBuffer.From(signal.Samples, i => signal.Code(kind)[i / n] * signal.Chirp[i % n]);
        _kind = Spelling.Kebab(kind);
        _sampleRateHz = InterruptSignal.SampleRateHz;
    }

    public WaveformFile(WarningMessage message, int bandwidthMhz)
    {
        IqBuffer packet = WarningPacket.Modulate(message);
        double peak = Enumerable.Range(0, packet.Length).Max(i => packet[i].Magnitude);
        _samples = IqBuffer.From(packet.Length, i => packet[i] / peak);
        _kind = "warning";
        _sampleRateHz = bandwidthMhz * 1e6;
        _hex = WarningBytes.ToHex(message);
    }

    private double CarrierHz => _interrupt is null ? WarningPacket.CarrierHz : InterruptSignal.CarrierHz;

    public void WriteTo(SigmfOutput output)
    {
        output.WriteSamples(_samples.All, centresIsmBand: _interrupt is not null);
        WriteMetadata(output);
        output.Finish();
    }

    public JsonObject ToJson(string name) => new()
    {
        ["format"] = Summary.Format,
        ["data"] = name + SigmfOutput.DataExtension,
        ["meta"] = name + SigmfOutput.MetaExtension,
        ["kind"] = _kind,
        ["bytes"] = _hex,
        ["samples"] = _samples.Length,
        ["sample_rate"] = _sampleRateHz,
        ["frequency_hz"] = CarrierHz,
    };

    public string ToText(string name)
    {
        string safe = TerminalText.Safe(name);
        string content = _hex is null ? _kind.ToUpperInvariant() : $"warning {_hex}";
        return $"Wrote {safe}{SigmfOutput.DataExtension} and {safe}{SigmfOutput.MetaExtension}: the {content}, in "
            + $"{_samples.Length:N0} samples at {_sampleRateHz / 1e6} MS/s, centred on {CarrierHz / 1e6} MHz.\n";
    }

    private void WriteMetadata(SigmfOutput output)
    {
        using Utf8JsonWriter json = output.StartMetadata(
            _sampleRateHz, $"One {_kind} as it is sent, with a peak of 1. 0 Hz is the middle of the band.");
        json.WriteString("v2xemu:band", _interrupt is null ? "service" : "ism");
        json.WriteString("v2xemu:form", Spelling.Kebab(IsmForm.Centred));
        if (_interrupt is not null)
        {
            json.WriteNumber("v2xemu:n", _interrupt.N);
            json.WriteNumber("v2xemu:q", _interrupt.Q);
        }

        json.WriteEndObject();

        json.WriteStartArray("captures");
        json.WriteStartObject();
        json.WriteNumber("core:sample_start", 0);
        json.WriteNumber("core:frequency", CarrierHz);
        json.WriteEndObject();
        json.WriteEndArray();

        json.WriteStartArray("annotations");
        json.WriteStartObject();
        json.WriteNumber("core:sample_start", 0);
        json.WriteNumber("core:sample_count", _samples.Length);
        json.WriteString("core:label", _kind);
        json.WriteString("v2xemu:kind", _kind);
        json.WriteNumber("v2xemu:exact_start", 0);
        if (_hex is not null)
        {
            json.WriteString("core:comment", $"The bytes are {_hex}.");
        }

        json.WriteEndObject();
        json.WriteEndArray();
        json.WriteEndObject();
    }
}
