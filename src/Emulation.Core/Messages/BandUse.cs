using Emulation.Core.Scenarios;

namespace Emulation.Core;

/// <summary>
/// What a scenario's parts ask of one data band. Channels and the clock go by this, never by a scheme's name.
/// </summary>
/// <param name="Waveform">The scheme's waveform, if it is sent on this band.</param>
/// <param name="Listens">What any part wants to be told of it.</param>
/// <param name="ReactionNs">From when a packet can be decoded until a part acts on it.</param>
internal sealed record BandUse(Waveform? Waveform, Receptions Listens, long ReactionNs)
{
    /// <summary>The least time from the band turning idle to a frame that EDCA sends on it.</summary>
    public long ShortestAifsNs { get; } = Waveform is FrameWaveform ? Timing.VoiceAifsNs : Timing.BestEffortAifsNs;

    /// <summary>Whether a protocol is told of the medium, and so may act the moment that it changes.</summary>
    public bool IsSensed { get; } = (Listens & Receptions.Medium) != 0;

    /// <summary>Whether some receptions must be worked out as they happen.</summary>
    public bool IsListenedTo { get; } = (Listens & ~Receptions.Medium) != 0;

    public static BandUse Of(Scenario scenario, Band band)
    {
        SchemeTraits traits = scenario.Parts.Traits;
        Receptions wanted = traits.Listens;
        if (scenario.Forwarding.Hops > 0)
        {
            wanted |= Receptions.Warnings;
        }

        foreach (ChosenPart application in scenario.Parts.Applications)
        {
            wanted |= application.Part.Listens;
        }

        if (band == traits.Waveform.Band)
        {
            return new(traits.Waveform, wanted, scenario.ReactionNs());
        }

        // Whatever the scheme, the control channel has heartbeats to hear.
        return new(null, band == Band.Control ? wanted & Receptions.Packets : Receptions.None, scenario.ReactionNs());
    }

    /// <summary>The soonest that a transmission can be decoded by someone who listens for it, or never.</summary>
    public long FirstHeardNs(Transmission sent)
    {
        Receptions wanted = sent.Kind switch
        {
            TransmissionKind.Warning when sent.Modulation == Modulation.Modem => Receptions.Warnings,
            TransmissionKind.Warning => Receptions.Warnings | Receptions.Packets | Receptions.Power,
            TransmissionKind.Heartbeat or TransmissionKind.Signalling => Receptions.Packets | Receptions.Power,
            _ => Receptions.None,
        };
        if ((wanted & Listens) == 0)
        {
            return Units.Never;
        }

        // The modem's idea of a packet's end may be some samples early, so its start is the safe bound.
        return sent.Modulation == Modulation.Modem ? sent.StartNs : sent.EndNs;
    }

    /// <summary>
    /// The soonest that a transmission, just announced or cut, can make another vehicle announce anything.
    /// </summary>
    public long FirstAnswerNs(Transmission sent)
    {
        // For EDCA a transmission only holds others back, until it ends or is cut.
        long answerNs = sent.EndNs + ShortestAifsNs;
        if (IsSensed)
        {
            answerNs = Math.Min(sent.StartNs + Timing.CarrierSenseNs, sent.EndNs);
        }

        return IsListenedTo ? Math.Min(answerNs, FirstHeardNs(sent) + ReactionNs) : answerNs;
    }

    /// <summary>The same for a transmission on another band, which can only make this one seem busy.</summary>
    public long FirstAnswerToLeakageNs(Transmission sent) =>
        IsSensed ? Math.Min(sent.StartNs + Timing.CarrierSenseNs, sent.EndNs) : sent.EndNs + ShortestAifsNs;
}
