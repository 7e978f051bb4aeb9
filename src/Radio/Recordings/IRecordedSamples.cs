using Emulation.Core;

namespace Emulation.Radio;

/// <summary>The finite samples of a recording, at whatever level it has.</summary>
internal interface IRecordedSamples
{
    long Count { get; }

    /// <summary>Fills <paramref name="samples"/> with a stretch that lies inside the recording.</summary>
    void Read(long first, Iq samples);
}
