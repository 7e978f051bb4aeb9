using Emulation.Core;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>A transmission as a channel tracks it: where it was sent from, and when it really ended.</summary>
internal sealed class Emission(Transmission sent, Node from, int warning, Leak? leak = null)
{
    public Transmission Sent { get; } = sent;

    // Copied, like the other parts that hot loops read, to save them a cache miss.
    public long PlannedEndNs { get; } = sent.EndNs;

    /// <summary>The sender, where it was at the start. Links are evaluated once, at that time.</summary>
    public Node From { get; } = from;

    /// <summary>The index of the warning that it carries, or −1.</summary>
    public int Warning { get; } = warning;

    /// <summary>
    /// Names its 24 bytes, or is −1. A warning's replicas share one name, and each forwarded copy has its own.
    /// </summary>
    public long MessageId { get; } = warning >= 0 ? (long)(sent.Message!.Value.Hash() >> 1) : -1;

    /// <summary>For a packet in a slot, the share of its power on each sub-channel.</summary>
    public double[]? Spectrum { get; init; }

    /// <summary>The part of the band that it fills, which is also the part of the noise that it must beat.</summary>
    public double ShareOfBand => Spectrum is not null && IsSlot ? (double)Sent.SubChannels.Count / Spectrum.Length : 1;

    /// <summary>What it sends towards other vehicles within this band.</summary>
    public double PowerMw { get; } = Units.FromDb(sent.PowerDbm) * (leak?.ToOthers ?? 1);

    /// <summary>What reaches the sender's own receiver from another band.</summary>
    public double OwnLeakageMw { get; } = leak is null ? 0 : Units.FromDb(sent.PowerDbm) * leak.ToOwn;

    /// <summary>Set if it is sent on another band.</summary>
    public Leak? Leak { get; } = leak;

    /// <summary>What it carries on its own band.</summary>
    public TransmissionKind SentAs { get; init; } = sent.Kind;

    /// <summary>How long its sender's receiver stays deaf after it.</summary>
    public long TurnaroundNs { get; init; }

    public long DeafUntilNs => EndNs + TurnaroundNs;

    public bool IsInterrupt => Kind is TransmissionKind.Pis or TransmissionKind.Sis;

    /// <summary>Whether a loss under it counts as one to unsilenced traffic.</summary>
    public bool IsTraffic =>
        Kind is TransmissionKind.Ordinary or TransmissionKind.Heartbeat or TransmissionKind.Signalling;

    public int Source { get; } = sent.Source;

    public TransmissionKind Kind { get; } = sent.Kind;

    public long StartNs { get; } = sent.StartNs;

    public long EndNs { get; private set; } = sent.EndNs;

    /// <summary>A frame's header says when it ends, but noticing that it was cut off takes carrier sensing.</summary>
    public long SensedEndNs { get; private set; } = sent.EndNs;

    /// <summary>For an interrupt, which one it is.</summary>
    public InterruptKind Interrupt => Kind == TransmissionKind.Pis ? InterruptKind.Pis : InterruptKind.Sis;

    public bool WasCut => EndNs < PlannedEndNs;

    /// <summary>Whether it is in 802.11p's format, so that carrier sensing recognises it and a receiver may lock onto it.</summary>
    public bool IsFrame { get; } = sent.Modulation == Modulation.Frame;

    public bool IsSlot => Sent.Modulation == Modulation.Slot;

    /// <summary>The sender's samples, made on first use and shared by the channel's receivers.</summary>
    public IWaveform? Waveform { get; set; }

    /// <summary>Time, then source, then sequence: the one order in which every partition takes emissions.</summary>
    public (long, int, int) Order => (StartNs, Source, Sent.Sequence);

    /// <summary>The share of its power that falls where another emission lies in the band.</summary>
    public double ShareIn(Emission other)
    {
        if (Leak is not null && other.IsFrame)
        {
            return Leak.InFrames;
        }

        if (Spectrum is not null && other.IsSlot)
        {
            double sum = 0;
            foreach (double share in Spectrum.AsSpan(other.Sent.SubChannels.First, other.Sent.SubChannels.Count))
            {
                sum += share;
            }

            return sum;
        }

        return other.ShareOfBand;
    }

    /// <summary>Whether it takes up a vehicle's own transceiver for this band.</summary>
    public bool Deafens(int vehicle) => Source == vehicle && Leak is null;

    public void Cut(long endNs)
    {
        // A vehicle that listens may have had the samples made at their full length.
        Waveform = null;
        EndNs = Math.Min(EndNs, endNs);
        SensedEndNs = Math.Min(PlannedEndNs, EndNs + Timing.CarrierSenseNs);
    }
}
