using System.Text.Json;
using Emulation.Core;
using Emulation.Core.Scenarios.Input;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>Reads and checks a <c>.sigmf-meta</c>. Its annotations serve only refusals and cautions.</summary>
internal sealed class SigmfReader
{
    private const int MostBytes = 256 << 20;

    private static readonly JsonDocumentOptions Syntax = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    private readonly string _name;
    private readonly string _path;
    private readonly List<string> _cautions = [];

    private SigmfReader(string name)
    {
        _name = name;
        _path = name + SigmfOutput.MetaExtension;
    }

    /// <param name="file">Either file of the recording, or the name that they share.</param>
    public static SigmfRecording Read(string file)
    {
        var reader = new SigmfReader(SigmfOutput.WithoutExtension(file));
        if (!File.Exists(reader._path))
        {
            throw reader.Missing(file);
        }

        using JsonDocument document = reader.Parse();
        try
        {
            return reader.Describe(document.RootElement);
        }
        catch (InvalidOperationException error)
        {
            // A text with half a surrogate pair passes the parser, and fails only when it is read.
            throw reader.Refusal($"is not valid JSON: {error.Message}");
        }
    }

    private static IsmForm? FormOf(SigmfSection global) => global.Text("v2xemu:form") switch
    {
        "centred" => IsmForm.Centred,
        "band-edge" => IsmForm.BandEdge,
        null => null,
        _ => throw global.Wrong("v2xemu:form", "centred or band-edge"),
    };

    private static int? ChoiceOf(SigmfSection global, string key, int[] choices)
    {
        long? value = global.Count(key);
        if (value is not null && !choices.Any(choice => choice == value))
        {
            throw global.Wrong(key, SignalOptions.Describe(choices));
        }

        return (int?)value;
    }

    private static double? SearchHzOf(SigmfSection global)
    {
        double? searchHz = global.Number("v2xemu:search_hz");
        if (searchHz is < 0 or > SignalOptions.WidestSearchHz)
        {
            throw global.Wrong("v2xemu:search_hz", $"from 0 to {SignalOptions.WidestSearchHz}");
        }

        return searchHz;
    }

    private static long EndOf(SigmfSection segment) =>
        (segment.Count("core:sample_start") ?? 0) + (segment.Count("core:sample_count") ?? 0);

    private static double WidestOffsetHzOf(SigmfSection root) => root.Sections("annotations")
        .Where(annotation => annotation.Text("v2xemu:kind") is "pis" or "sis" or "warning")
        .Select(annotation => Math.Abs(annotation.Number("v2xemu:offset_hz") ?? 0))
        .DefaultIfEmpty()
        .Max();

    private BadInputException Refusal(string cause) => new(TerminalText.Safe($"{_path}: {cause}"));

    private BadInputException Missing(string file)
    {
        if (File.Exists(file) && Path.GetExtension(file) == ".sigmf")
        {
            return new(TerminalText.Safe($"{file} is a SigMF archive. Unpack it with tar, and name the files in it."));
        }

        string advice = File.Exists(file) || File.Exists(_name + SigmfOutput.DataExtension)
            ? "Samples cannot be read without this metadata, which gives their type and rate."
            : "Name a recording's .sigmf-meta or .sigmf-data file.";
        return Refusal($"there is no such file. {advice}");
    }

    private JsonDocument Parse()
    {
        try
        {
            if (new FileInfo(_path).Length > MostBytes)
            {
                throw Refusal($"is larger than the limit of {MostBytes >> 20} MiB for metadata.");
            }

            string text = ScenarioFile.Decode(File.ReadAllBytes(_path)).TrimStart('\ufeff');
            return string.IsNullOrWhiteSpace(text) ? throw Refusal("is empty.") : JsonDocument.Parse(text, Syntax);
        }
        catch (JsonException error)
        {
            // The message ends with its own position, which counts lines from 0.
            string cause = error.Message.Split(" LineNumber:")[0];
            string line = error.LineNumber is { } number ? $":{number + 1}" : "";
            throw new BadInputException(TerminalText.Safe($"{_path}{line}: is not valid JSON: {cause}"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidOperationException)
        {
            throw Refusal($"cannot be read: {error.Message}");
        }
    }

    private SigmfRecording Describe(JsonElement document)
    {
        var root = new SigmfSection(_path, "the metadata", document);
        if (document.ValueKind != JsonValueKind.Object || root.Section("global") is not { } global)
        {
            throw Refusal("is not SigMF metadata: it has no object named global.");
        }

        if (global.Count("core:num_channels") is { } channels and not 1)
        {
            throw Refusal($"core:num_channels is {channels}, but decode reads one channel. Give each its own file.");
        }

        double sampleRateHz = global.Number("core:sample_rate")
            ?? throw Refusal("global has no core:sample_rate, and the sample rate decides what is searched for.");
        SigmfSection[] captures = [.. root.Sections("captures")];
        long end = captures.Concat(root.Sections("annotations")).Select(EndOf).DefaultIfEmpty().Max();
        NoteUnknownExtensions(global);
        if (captures.Length > 1)
        {
            _cautions.Add($"The recording has {captures.Length:N0} capture segments. They are read as one unbroken "
                + "stream, so times leave out any gaps between them.");
        }

        return new SigmfRecording(_path, DataPathOf(global), TypeOf(global), sampleRateHz)
        {
            HeaderBytes = HeaderBytesOf(captures),
            TrailingBytes = global.Count("core:trailing_bytes") ?? 0,
            LeastSamples = end - (global.Count("core:offset") ?? 0),
            Sha512 = global.Text("core:sha512"),
            Form = FormOf(global),
            N = ChoiceOf(global, "v2xemu:n", SignalOptions.Ns),
            Q = ChoiceOf(global, "v2xemu:q", SignalOptions.Qs),
            SearchHz = SearchHzOf(global),
            WidestOffsetHz = WidestOffsetHzOf(root),
            Cautions = _cautions,
        };
    }

    private SampleType TypeOf(SigmfSection global)
    {
        string given = global.Text("core:datatype") ?? throw Refusal("global has no core:datatype, such as cf32_le.");
        string name = given.Trim().ToLowerInvariant();
        if (name is "cf32" or "ci16")
        {
            _cautions.Add($"core:datatype gives no byte order, so it is read as {name}_le.");
            name += "_le";
        }

        if (name is not ("cf32_le" or "cf32_be" or "ci16_le" or "ci16_be"))
        {
            throw Refusal($"the core:datatype {TerminalText.Quote(given)} is not supported. "
                + "Convert the samples to cf32_le, cf32_be, ci16_le or ci16_be.");
        }

        return new SampleType(
            name,
            IsFloat: name.StartsWith("cf32", StringComparison.Ordinal),
            IsBigEndian: name.EndsWith("_be", StringComparison.Ordinal));
    }

    private string DataPathOf(SigmfSection global)
    {
        if (global.Text("core:dataset") is not { } dataset)
        {
            return global.Flag("core:metadata_only") == true
                ? throw Refusal("core:metadata_only says that it comes without samples.")
                : _name + SigmfOutput.DataExtension;
        }

        if (dataset.Length == 0 || dataset.AsSpan().ContainsAny("/\\:\0"))
        {
            throw global.Wrong("core:dataset", "the name of a file in the same folder");
        }

        return Path.Join(Path.GetDirectoryName(_path), dataset);
    }

    private long HeaderBytesOf(SigmfSection[] captures)
    {
        long bytes = 0;
        foreach (SigmfSection capture in captures)
        {
            long header = capture.Count("core:header_bytes") ?? 0;
            if (header > 0 && capture != captures[0])
            {
                throw Refusal("core:header_bytes is supported only in the first capture segment. "
                    + "Remove the headers between the samples.");
            }

            bytes += header;
        }

        return bytes;
    }

    private void NoteUnknownExtensions(SigmfSection global)
    {
        foreach (SigmfSection extension in global.Sections("core:extensions"))
        {
            if (extension.Flag("optional") == false && extension.Text("name") is { } name and not "v2xemu")
            {
                _cautions.Add($"The recording needs the extension {TerminalText.Quote(name)}, which decode ignores.");
            }
        }
    }
}
