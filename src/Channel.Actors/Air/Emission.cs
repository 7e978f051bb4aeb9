using Emulation.Core;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>A transmission as a channel tracks it: where it was sent from, and when it really ended.</summary>
internal sealed class Emission(Transmission sent, Node from, int warning)
{
    // Copied, like the other parts that hot loops read, to save them a cache miss.
    private readonly long _plannedEndNs = sent.EndNs;

    public Transmission Sent { get; } = sent;

    /// <summary>The sender, where it was at the start. Links are evaluated once, at that time.</summary>
    public Node From { get; } = from;

    /// <summary>The planned warning that it carries, or −1.</summary>
    public int Warning { get; } = warning;

    public double PowerMw { get; } = Units.FromDb(sent.PowerDbm);

    public int Source { get; } = sent.Source;

    public TransmissionKind Kind { get; } = sent.Kind;

    public long StartNs { get; } = sent.StartNs;

    public long EndNs { get; private set; } = sent.EndNs;

    /// <summary>A frame's header says when it ends, but noticing that it was cut off takes carrier sensing.</summary>
    public long SensedEndNs { get; private set; } = sent.EndNs;

    /// <summary>For an interrupt, which one it is.</summary>
    public InterruptKind Interrupt => Kind == TransmissionKind.Pis ? InterruptKind.Pis : InterruptKind.Sis;

    public bool WasCut => EndNs < _plannedEndNs;

    /// <summary>Whether it is in 802.11p's format, so that carrier sensing recognises it and a receiver may lock onto it.</summary>
    public bool IsFrame => Kind is TransmissionKind.Ordinary or TransmissionKind.Heartbeat or TransmissionKind.Stuck
        || (Kind == TransmissionKind.Warning && Sent.Band == Band.Control);

    /// <summary>The sender's samples, made on first use and shared by the channel's receivers.</summary>
    public IWaveform? Waveform { get; set; }

    /// <summary>Time, then source, then sequence: the one order in which every partition takes emissions.</summary>
    public (long, int, int) Order => (StartNs, Source, Sent.Sequence);

    public void Cut(long endNs)
    {
        EndNs = Math.Min(EndNs, endNs);
        SensedEndNs = Math.Min(_plannedEndNs, EndNs + Timing.CarrierSenseNs);
    }
}
