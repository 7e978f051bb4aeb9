using Emulation.Core;

namespace Emulation.Channels;

/// <summary>Converts between virtual time and the samples of the interrupts' band.</summary>
internal readonly record struct InterruptClock(double SamplesPerNs)
{
    public long SampleAt(long timeNs) => (long)Math.Floor(timeNs * SamplesPerNs);

    public long TimeOf(long sample) => sample >= Units.Never ? Units.Never : (long)Math.Ceiling(sample / SamplesPerNs);

    /// <summary>The sample at which the correlation window that matches an arriving interrupt ends.</summary>
    public long EndOf(in Arrival interrupt) => SampleAt(interrupt.Emission.PlannedEndNs + interrupt.DelayNs);
}
