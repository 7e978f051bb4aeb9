using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>The channel's side of a vehicle's modem: where samples are worth rendering, and what its answers mean.</summary>
internal sealed class ModemAccess(Links links, Antennas antennas, TrafficCounts counts)
{
    // 12 dB under the weakest preamble that the modem finds.
    private const double LeastFoundSnr = 0.01;

    private readonly long _echoNs = (long)links.Plan.Scenario.Propagation.Taps.Select(tap => tap.DelayNs).DefaultIfEmpty().Max();

    /// <summary>The vehicle's answer to the last loan.</summary>
    public WarningsDecoded Answer { get; set; } = new(-1, [], []);

    public List<SampleSpan> SpansToRender(int receiver, List<Arrival> arrivals)
    {
        double rate = antennas.SamplesPerNs(receiver);
        var spans = new List<SampleSpan>(arrivals.Count);
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.Kind == TransmissionKind.Warning && arrival.Snr >= LeastFoundSnr)
            {
                long endNs = arrival.Emission.Sent.EndNs + arrival.DelayNs + _echoNs;
                spans.Add(WarningReceiver.SpanToRead(arrival.StartNs * rate, endNs * rate));
            }
        }

        return SampleSpan.Union(spans);
    }

    public long TimeOf(long sample, int receiver) => (long)Math.Round(sample / antennas.SamplesPerNs(receiver));

    /// <summary>The last answer, for scoring. A message counts only if all its 24 bytes are those of one that was sent.</summary>
    public List<Decoding> Verify(List<Arrival> arrivals)
    {
        int receiver = Answer.Vehicle;
        var decodings = new List<Decoding>();
        foreach (DecodedWarning step in Answer.Warnings)
        {
            if (CarrierOf(step.Message, arrivals) is { } carrier)
            {
                decodings.Add(new(carrier, TimeOf(step.PacketSample, receiver), TimeOf(step.ReadySample, receiver)));
            }
            else
            {
                counts[Counter.CorruptWarnings]++;
            }
        }

        foreach (Cancellation step in Answer.Cancellations)
        {
            if (CarrierOf(step.Message, arrivals) is { } carrier)
            {
                long startNs = TimeOf(step.PacketSample, receiver);
                decodings.Add(new(carrier, startNs, TimeOf(step.ReadySample, receiver), Cancelled: true, Units.ToDb(step.RemainingShare)));
            }
        }

        return decodings;
    }

    private Arrival? CarrierOf(WarningMessage message, List<Arrival> arrivals)
    {
        int warning = links.Warnings.IndexOf(message);
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.Warning == warning && arrival.Emission.Sent.Message == message)
            {
                return arrival;
            }
        }

        return null;
    }
}
