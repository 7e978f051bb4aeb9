using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Channels;

/// <summary>
/// Ground truth about the ISM band at a receiver. It decides where samples are worth rendering and labels detections
/// for the results, and never reaches a detector.
/// </summary>
internal sealed class InterruptAudibility(Links links, Airspace air, double leastSnr, int windowSamples)
{
    // A jammer gets no correlation gain: it counts from 20 dB under the noise.
    private const double LeastJamming = 0.01;

    private readonly List<Arrival> _arrivals = [];

    // 2 dB under the noise after correlation, or −50 dB before it. Interrupts that sum to less, even piled on one lag
    // with random phases, pass about as rarely as noise does.
    private readonly double _leastSum = Units.FromDb(-2) / windowSamples;

    /// <summary>Whether anything known can touch a window that ends at or after a sample.</summary>
    public bool AnyAfter(long end)
    {
        long fromNs = IsmChannel.TimeOf(end - windowSamples);
        foreach (Emission emission in air.Around(fromNs, Units.Never))
        {
            if (emission.EndNs + Links.LongestDelayNs > fromNs)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The ends, within a range, of the windows that overlap a run of arrivals strong enough to matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<SampleSpan> WindowsToRender(List<Arrival> arrivals, SampleSpan within)
    {
        var spans = new List<SampleSpan>();
        (long first, long end, double sum) = (Units.Never, -Units.Never, 0);
        foreach (Arrival arrival in CollectionsMarshal.AsSpan(arrivals))
        {
            if (arrival.Snr == 0)
            {
                continue;
            }

            if (IsmChannel.SampleAt(arrival.Emission.StartNs) > end)
            {
                Flush();
            }

            first = Math.Min(first, IsmChannel.SampleAt(arrival.StartNs));
            end = Math.Max(end, IsmChannel.SampleAt(arrival.EndNs) + windowSamples);
            sum += arrival.Snr / (arrival.Emission.Kind == TransmissionKind.Jamming ? LeastJamming : _leastSum);
        }

        Flush();
        return spans;

        void Flush()
        {
            if (sum >= 1 && within.Overlaps(first, end))
            {
                spans.Add(new(Math.Max(first, within.First), Math.Min(end, within.End)));
            }

            (first, end, sum) = (Units.Never, -Units.Never, 0);
        }
    }

    /// <summary>Whether a window is one in which only a drawn false alarm can occur: not rendered, and not blank.</summary>
    public bool IsQuiet(int receiver, long end, bool rendered)
    {
        (long fromNs, long untilNs) = (IsmChannel.TimeOf(end - windowSamples), IsmChannel.TimeOf(end));
        links.Collect(air, receiver, fromNs, untilNs, leastSnr, _arrivals);
        return !links.Blanks(receiver, _arrivals).Exists(blank => blank.OverlapNs(fromNs, untilNs) > 0)
            && !(rendered && WindowsToRender(_arrivals, new(end, end + 1)).Count > 0);
    }

    /// <summary>Whether one arrival alone makes a detection neither a false alarm nor spurious.</summary>
    public bool IsGenuine(Arrival arrival, InterruptKind kind) =>
        arrival.Emission.Interrupt == kind && !arrival.Emission.Sent.Spurious && arrival.Snr >= _leastSum;

    /// <summary>
    /// A detection is a false alarm if no signal of its kind was in its window, and spurious if no warning was behind
    /// the signals that were.
    /// </summary>
    public (bool FalseAlarm, bool Spurious) Judge(int receiver, long end, InterruptKind kind)
    {
        (long fromNs, long untilNs) = (IsmChannel.TimeOf(end - windowSamples), IsmChannel.TimeOf(end));
        TransmissionKind claimed = kind == InterruptKind.Pis ? TransmissionKind.Pis : TransmissionKind.Sis;
        double ofKind = 0, genuineOfKind = 0, genuine = 0;
        foreach (Emission emission in air.Around(fromNs, untilNs))
        {
            if (emission.Kind != TransmissionKind.Jamming && links.Reaches(emission, receiver, leastSnr, out Arrival arrival) && arrival.OverlapNs(fromNs, untilNs) > 0)
            {
                ofKind += emission.Kind == claimed ? arrival.Snr : 0;
                genuine += emission.Sent.Spurious ? 0 : arrival.Snr;
                genuineOfKind += emission.Kind == claimed && !emission.Sent.Spurious ? arrival.Snr : 0;
                if (genuineOfKind >= _leastSum)
                {
                    return (false, false);
                }
            }
        }

        return (ofKind < _leastSum, ofKind >= _leastSum || genuine < _leastSum);
    }
}
