using System.Buffers.Binary;
using System.Text.Json;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>The two files of a new recording in <c>cf32_le</c>. They are named only once both are whole.</summary>
internal sealed class SigmfOutput : IDisposable
{
    public const string DataExtension = ".sigmf-data";
    public const string MetaExtension = ".sigmf-meta";

    private const int SampleBytes = 2 * sizeof(float);

    private readonly bool _overwrite;
    private readonly FileStream _data;
    private readonly FileStream _meta;
    private byte[] _bytes = [];

    /// <param name="name">As the user gave it to <c>--out</c>.</param>
    /// <param name="overwrite">Whether a recording of that name may be replaced.</param>
    public SigmfOutput(string name, bool overwrite)
    {
        _overwrite = overwrite;
        Name = CheckedName(name, overwrite);
        _data = OpenBeside(Name + DataExtension);
        try
        {
            _meta = OpenBeside(Name + MetaExtension);
        }
        catch (BadInputException)
        {
            Discard(_data);
            throw;
        }
    }

    /// <summary>The path of both files, without their extensions.</summary>
    public string Name { get; }

    public static string WithoutExtension(string path) =>
        Path.GetExtension(path) is DataExtension or MetaExtension ? path[..^DataExtension.Length] : path;

    /// <summary>Adds samples, of which the first is an even one of the recording.</summary>
    /// <param name="samples">As the receivers have them.</param>
    /// <param name="centresIsmBand">
    /// Receivers work at the ISM band's upper edge. Negating every other sample moves it by half the sample rate.
    /// </param>
    public void WriteSamples(Iq samples, bool centresIsmBand)
    {
        if (_bytes.Length < SampleBytes * samples.Length)
        {
            _bytes = new byte[SampleBytes * samples.Length];
        }

        for (int i = 0; i < samples.Length; i++)
        {
            float sign = centresIsmBand && i % 2 == 1 ? -1 : 1;
            Span<byte> sample = _bytes.AsSpan(SampleBytes * i);
            BinaryPrimitives.WriteSingleLittleEndian(sample, sign * samples.Re[i]);
            BinaryPrimitives.WriteSingleLittleEndian(sample[sizeof(float)..], sign * samples.Im[i]);
        }

        _data.Write(_bytes, 0, SampleBytes * samples.Length);
    }

    /// <summary>Writes what the metadata of all our recordings begins with, and leaves <c>global</c> open.</summary>
    public Utf8JsonWriter StartMetadata(double sampleRateHz, string description)
    {
        var json = new Utf8JsonWriter(_meta, new() { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteStartObject("global");
        json.WriteString("core:datatype", "cf32_le");
        json.WriteString("core:version", "1.2.0");
        json.WriteNumber("core:sample_rate", sampleRateHz);
        json.WriteString("core:recorder", $"v2xemu {Product.Release(Product.Version)}");
        json.WriteString("core:description", description);
        json.WriteStartArray("core:extensions");
        json.WriteStartObject();
        json.WriteString("name", "v2xemu");
        json.WriteString("version", "1.2.0");
        json.WriteBoolean("optional", true);
        json.WriteEndObject();
        json.WriteEndArray();
        return json;
    }

    public void Finish()
    {
        _data.Close();
        _meta.Close();
        File.Move(_data.Name, Name + DataExtension, _overwrite);
        File.Move(_meta.Name, Name + MetaExtension, _overwrite);
    }

    public void Dispose()
    {
        try
        {
            Discard(_data);
        }
        finally
        {
            Discard(_meta);
        }
    }

    private static void Discard(FileStream file)
    {
        File.Delete(file.Name);
        file.Dispose();
    }

    private static string CheckedName(string given, bool overwrite)
    {
        string name = WithoutExtension(given);
        if (Path.GetFileName(name) is "" or "." or "..")
        {
            throw new BadInputException(
                $"--out must be a name for the two files, such as captures/v1, not {TerminalText.Quote(given)}.");
        }

        foreach (string path in new[] { name + DataExtension, name + MetaExtension })
        {
            if (Directory.Exists(path))
            {
                throw new BadInputException($"{TerminalText.Safe(path)} exists. Choose another --out.");
            }

            if (File.Exists(path) && !overwrite)
            {
                throw new BadInputException(
                    $"{TerminalText.Safe(path)} exists. Choose another --out, or add --overwrite to replace it.");
            }
        }

        return name;
    }

    private static FileStream OpenBeside(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return new($"{path}.{Environment.ProcessId}.tmp", FileMode.Create, FileAccess.Write, FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"Cannot write {TerminalText.Quote(path)}: {TerminalText.Safe(error.Message)}");
        }
    }
}
