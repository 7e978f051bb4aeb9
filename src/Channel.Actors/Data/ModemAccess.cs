using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// The channel's side of a vehicle's modem: where samples are worth rendering, and what its answers mean.
/// </summary>
internal sealed class ModemAccess(Links links, Antennas antennas, TrafficCounts counts)
{
    // 12 dB under the weakest preamble that the modem finds.
    private const double LeastFoundSnr = 0.01;

    private readonly long _echoNs =
        (long)links.Plan.Scenario.Propagation.TapsInUse().Select(tap => tap.DelayNs).DefaultIfEmpty().Max();
    private readonly long _packetNs = links.Plan.Scenario.Access.PacketNs();
    private readonly Dictionary<Emission, double?> _sharesLeft = [];
    private ResidueMeter? _meter;

    /// <summary>The vehicle's answer to the last loan.</summary>
    public WarningsDecoded Answer { get; set; } = new(-1, [], []);

    public List<SampleSpan> SpansToRender(int receiver, List<Arrival> arrivals)
    {
        var spans = new List<SampleSpan>(arrivals.Count);
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.Kind == TransmissionKind.Warning && arrival.Snr >= LeastFoundSnr)
            {
                spans.Add(SpanOf(arrival, receiver));
            }
        }

        return SampleSpan.Union(spans);
    }

    /// <summary>The samples that the modem reads for a packet.</summary>
    public SampleSpan SpanOf(Arrival packet, int receiver)
    {
        double rate = antennas.SamplesPerNs(receiver);
        long endNs = packet.Emission.PlannedEndNs + packet.DelayNs + _echoNs;
        return WarningReceiver.SpanToRead(packet.StartNs * rate, endNs * rate);
    }

    public long TimeOf(long sample, int receiver) => (long)Math.Round(sample / antennas.SamplesPerNs(receiver));

    /// <summary>
    /// The last answer, for scoring. A message counts only if all its 24 bytes are those of one that was sent.
    /// </summary>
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

        return decodings;
    }

    /// <summary>The replicas that the last answer subtracted.</summary>
    public IEnumerable<Decoding> Cancellations(List<Arrival> arrivals) =>
        from step in Answer.Cancellations
        where step.Antenna == 0
        from replica in arrivals.Where(arrival => Concerns(step, arrival)).Take(1)
        let startNs = TimeOf(step.PacketSample, Answer.Vehicle)
        select new Decoding(replica, startNs, TimeOf(step.ReadySample, Answer.Vehicle), Cancelled: true);

    /// <summary>
    /// Measures the last answer's residues. Only a loss or a trace needs any, so each waits to be asked for.
    /// </summary>
    public ShareLeft Residues(Antenna antenna)
    {
        _sharesLeft.Clear();
        return arrival =>
        {
            if (!_sharesLeft.TryGetValue(arrival.Emission, out double? share))
            {
                share = Measure(arrival, antenna);
                _sharesLeft[arrival.Emission] = share;
            }

            return share;
        };
    }

    private double? Measure(Arrival arrival, Antenna antenna)
    {
        bool isKnown = Answer.Warnings.Any(decoded => decoded.Message == arrival.Emission.Sent.Message);
        if (!isKnown || !links.Plan.Scenario.Parts.Traits.Cancels || arrival.Snr == 0)
        {
            return null;
        }

        Cancellation[] steps = [.. Answer.Cancellations.Where(step => Concerns(step, arrival)).Take(links.Antennas)];
        if (steps.Length == 0)
        {
            return 1;
        }

        double share = 0;
        _meter ??= new();
        foreach (Cancellation step in steps)
        {
            share += antenna.Gain is null
                ? _meter.PowerLeft(step, antennas.SignalsOf(arrival, Answer.Vehicle, step.Antenna), antenna.Blanks)
                : _meter.PowerLeft(step, AsConverted(arrival, step.Antenna, antenna), antenna.Blanks);
        }

        // The converter's noise grew with the replica, and stays as well.
        return (share / links.Antennas / arrival.Snr) + (antenna.Gain is null ? links.Modem.ConverterShare : 0);
    }

    // What the gain control took from the samples counts against the replica that is cancelled there.
    private List<Signal> AsConverted(Arrival arrival, int index, Antenna first)
    {
        List<Signal> paths = antennas.SignalsOf(arrival, Answer.Vehicle, index);
        paths.Add(new ConversionError(index == 0 ? first : (Antenna)first.Second!, paths[0].Extent));
        return paths;
    }

    private bool Concerns(Cancellation step, Arrival arrival) =>
        step.Message == arrival.Emission.Sent.Message
        && Math.Abs(TimeOf(step.PacketSample, Answer.Vehicle) - arrival.StartNs) < _packetNs / 2;

    private static Arrival? CarrierOf(WarningMessage message, List<Arrival> arrivals)
    {
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.Sent.Message == message)
            {
                return arrival;
            }
        }

        return null;
    }
}
