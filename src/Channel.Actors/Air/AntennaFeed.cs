using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// The signals at one antenna, made only as reading reaches them. Most of a crowd's SISs arrive while a receiver is
/// blank, and most replicas are never read. Reading forwards is cheap, and a step back begins again.
/// </summary>
/// <param name="source">Makes an arrival's signals.</param>
/// <param name="place">The vehicle, and which of its antennas.</param>
/// <param name="samplesPerNs">The vehicle's sample clock.</param>
/// <param name="arrivals">In the order of their sending.</param>
/// <param name="interrupts">Takes the interrupts. Null on the data bands.</param>
/// <param name="noises">What is on the air besides.</param>
internal sealed class AntennaFeed(
    ArrivalSignals source,
    (int Receiver, int Antenna) place,
    double samplesPerNs,
    List<Arrival> arrivals,
    InterruptMix? interrupts,
    List<Signal> noises)
{
    // The latest tap that a scenario may have, and the delay filter's ringing.
    private const long LongestEchoNs = 6_000;

    private readonly List<Signal> _arrived = [];
    private readonly List<Signal> _signals = [];
    private long _lastFirst = long.MaxValue;
    private int _next;

    /// <summary>All that is on the air in a span, always in one order, since sums of floats depend on it.</summary>
    [MethodImpl(Simd.Hot)]
    public List<Signal> In(SampleSpan span)
    {
        if (span.First < _lastFirst)
        {
            _arrived.Clear();
            interrupts?.Clear();
            _next = 0;
        }

        _lastFirst = span.First;
        ForgetBefore(span.First);
        while (_next < arrivals.Count && FirstSampleOf(arrivals[_next].Emission) < span.End)
        {
            Take(arrivals[_next], span.First);
            _next++;
        }

        _signals.Clear();
        _signals.AddRange(_arrived);
        if (interrupts is not null)
        {
            _signals.Add(interrupts);
        }

        _signals.AddRange(noises);
        return _signals;
    }

    private double FirstSampleOf(Emission emission) => (emission.StartNs * samplesPerNs) - DelayedWaveform.LeadSamples;

    private void ForgetBefore(long sample)
    {
        for (int i = _arrived.Count - 1; i >= 0; i--)
        {
            if (_arrived[i].Extent.End <= sample)
            {
                _arrived.RemoveAt(i);
            }
        }
    }

    private void Take(Arrival arrival, long fromSample)
    {
        Emission emission = arrival.Emission;
        bool isOver = (arrival.EndNs + LongestEchoNs) * samplesPerNs < fromSample;
        if (isOver || emission.Source == place.Receiver || emission.Leak is not null)
        {
            return;
        }

        if (emission.IsInterrupt)
        {
            source.AddInterrupt(emission, place.Receiver, place.Antenna, interrupts!);
        }
        else
        {
            source.AddSignals(arrival, place.Receiver, place.Antenna, _arrived);
        }
    }
}
