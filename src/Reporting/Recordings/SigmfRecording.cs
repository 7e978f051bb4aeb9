using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>How one complex sample is stored: I and then Q, as 32-bit floats or as 16-bit integers.</summary>
internal sealed record SampleType(string Name, bool IsFloat, bool IsBigEndian)
{
    public int Bytes => IsFloat ? 2 * sizeof(float) : 2 * sizeof(short);
}

/// <summary>What the metadata of anyone's SigMF recording says, as far as a receiver may know it.</summary>
internal sealed record SigmfRecording(string MetaPath, string DataPath, SampleType Type, double SampleRateHz)
{
    public long HeaderBytes { get; init; }

    public long TrailingBytes { get; init; }

    /// <summary>The captures and annotations reach this far, so a whole file has at least so many samples.</summary>
    public long LeastSamples { get; init; }

    public string? Sha512 { get; init; }

    /// <summary>This and the next three are known only for our own recordings.</summary>
    public IsmForm? Form { get; init; }

    public int? N { get; init; }

    public int? Q { get; init; }

    public double? SearchHz { get; init; }

    /// <summary>The largest carrier offset of a capture's annotated signals. It serves only a caution.</summary>
    public double WidestOffsetHz { get; init; }

    public IReadOnlyList<string> Cautions { get; init; } = [];
}
