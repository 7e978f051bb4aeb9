using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// Ground truth about the ISM band at a receiver. It decides where samples are worth rendering and labels detections
/// for the results, and never reaches a detector.
/// </summary>
internal sealed class InterruptAudibility(Links links, Airspace air, double leastSnr, DetectorSettings settings)
{
    // A jammer gets no correlation gain: it counts from 20 dB under the noise.
    private const double LeastJamming = 0.01;

    private readonly InterruptClock _clock = links.Clock;
    private readonly List<Arrival> _arrivals = [];

    // 2 dB under the noise after correlation, or −50 dB before it. Interrupts that sum to less, even piled on one lag
    // with random phases, pass about as rarely as noise does.
    private readonly double _leastSum = Units.FromDb(-2) / settings.WindowSamples;

    private readonly int _windowSamples = settings.WindowSamples;

    // By Cauchy-Schwarz, whatever fills a share of a window adds at most that share to the robust detector's score.
    private readonly double _leastFilledShare =
        settings.Kind == DetectorKind.Robust ? 0.75 * RobustDetector.Threshold(settings) : 0;

    /// <summary>Whether anything known can touch a window that ends at or after a sample.</summary>
    public bool AnyAfter(long end)
    {
        long fromNs = _clock.TimeOf(end - _windowSamples);
        foreach (Emission emission in air.Around(fromNs, Units.Never))
        {
            if (emission.Leak is null && emission.EndNs + Links.LongestDelayNs > fromNs)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The ends, within a range, of the windows in which a receiver may detect the arrivals.</summary>
    public List<SampleSpan> WindowsToRender(int receiver, List<Arrival> arrivals, SampleSpan within)
    {
        List<SampleSpan> touched = WindowsTouched(arrivals, within);
        if (touched.Count == 0 || _leastFilledShare == 0)
        {
            return touched;
        }

        List<SampleSpan> heard = HeardSpans(receiver, arrivals);
        List<SampleSpan> filled = [];
        foreach (SampleSpan span in touched)
        {
            // A block of windows at a time, judged by all the samples that any of them holds. N is a power of two, so
            // the mask rounds down to a block, also before time 0.
            for (long block = span.First & -settings.N; block < span.End; block += settings.N)
            {
                var samples = new SampleSpan(block - _windowSamples, block + settings.N);
                if (SamplesIn(heard, samples) > _leastFilledShare * _windowSamples)
                {
                    filled.Add(new SampleSpan(Math.Max(block, span.First), Math.Min(samples.End, span.End)));
                }
            }
        }

        return SampleSpan.Union(filled);
    }

    /// <summary>Whether a window is one in which only a drawn false alarm can occur: not rendered, and not blank.</summary>
    public bool IsQuiet(int receiver, long end, bool rendered)
    {
        (long fromNs, long untilNs) = (_clock.TimeOf(end - _windowSamples), _clock.TimeOf(end));
        links.Collect(air, receiver, fromNs, untilNs, leastSnr, _arrivals);
        return !links.Blanks(receiver, _arrivals).Exists(blank => blank.OverlapNs(fromNs, untilNs) > 0)
            && !(rendered && WindowsToRender(receiver, _arrivals, new(end, end + 1)).Count > 0);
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
        (long fromNs, long untilNs) = (_clock.TimeOf(end - _windowSamples), _clock.TimeOf(end));
        TransmissionKind claimed = kind == InterruptKind.Pis ? TransmissionKind.Pis : TransmissionKind.Sis;
        double ofKind = 0, genuineOfKind = 0, genuine = 0;
        foreach (Emission emission in air.Around(fromNs, untilNs))
        {
            if (emission.IsInterrupt && links.Reaches(emission, receiver, leastSnr, out Arrival arrival)
                && arrival.OverlapNs(fromNs, untilNs) > 0)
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

    private static long SamplesIn(List<SampleSpan> spans, SampleSpan window)
    {
        long sum = 0;
        foreach (SampleSpan span in spans)
        {
            sum += Math.Max(0, Math.Min(span.End, window.End) - Math.Max(span.First, window.First));
        }

        return sum;
    }

    private static List<SampleSpan> Without(List<SampleSpan> spans, SampleSpan blank)
    {
        List<SampleSpan> left = [];
        foreach (SampleSpan span in spans)
        {
            left.Add(span with { End = Math.Min(span.End, blank.First) });
            left.Add(span with { First = Math.Max(span.First, blank.End) });
        }

        return left.FindAll(span => span.End > span.First);
    }

    // Where anything arrives and the receiver is not blank.
    private List<SampleSpan> HeardSpans(int receiver, List<Arrival> arrivals)
    {
        List<SampleSpan> heard = [];
        foreach (Arrival arrival in CollectionsMarshal.AsSpan(arrivals))
        {
            if (arrival.Emission.Leak is not null)
            {
                continue;
            }

            // From the sending, by which the arrivals are in order.
            long first = _clock.SampleAt(arrival.Emission.StartNs);
            long end = _clock.SampleAt(arrival.EndNs);
            if (heard.Count > 0 && first <= heard[^1].End)
            {
                heard[^1] = heard[^1] with { End = Math.Max(heard[^1].End, end) };
            }
            else
            {
                heard.Add(new SampleSpan(first, end));
            }
        }

        foreach (Interval blank in links.Blanks(receiver, arrivals))
        {
            heard = Without(heard, new SampleSpan(_clock.SampleAt(blank.FromNs), _clock.SampleAt(blank.UntilNs)));
        }

        return heard;
    }

    // Those that overlap a run of arrivals strong enough to matter.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<SampleSpan> WindowsTouched(List<Arrival> arrivals, SampleSpan within)
    {
        var spans = new List<SampleSpan>();
        (long first, long end, double sum) = (Units.Never, -Units.Never, 0);
        foreach (Arrival arrival in CollectionsMarshal.AsSpan(arrivals))
        {
            if (arrival.Snr == 0 || arrival.Emission.Leak is not null)
            {
                continue;
            }

            if (_clock.SampleAt(arrival.Emission.StartNs) > end)
            {
                Flush();
            }

            first = Math.Min(first, _clock.SampleAt(arrival.StartNs));
            end = Math.Max(end, _clock.SampleAt(arrival.EndNs) + _windowSamples);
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
}
