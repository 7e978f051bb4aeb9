using System.Runtime.InteropServices;
using Emulation.Core;

namespace Emulation.Channels;

/// <summary>The recent, present and announced emissions of one band, in order of their start.</summary>
internal sealed class Airspace(Links links)
{
    private readonly List<Emission> _emissions = [];
    private readonly Dictionary<(int Source, int Sequence), Emission> _byId = [];
    private readonly SlotSpectra? _spectra =
        links.Slots is { } slots ? new(slots, links.Plan.Scenario.Parts.Scheme.Part) : null;
    private long _longestNs;

    /// <summary>Whether a transmission belongs here: it is on this band, or gets into it.</summary>
    public bool Feels(Transmission sent) => sent.Band == links.Band || links.Neighbours?.LeakOf(sent) is not null;

    /// <summary>Adds a transmission or, if it is known, cuts it short. It returns the emission and whether it is new.</summary>
    public (Emission Emission, bool IsNew) Announce(Transmission sent)
    {
        if (_byId.TryGetValue((sent.Source, sent.Sequence), out Emission? emission))
        {
            emission.Cut(sent.EndNs);
            if (emission.EndNs <= emission.StartNs)
            {
                _emissions.RemoveAt(_emissions.LastIndexOf(emission));
                _byId.Remove((sent.Source, sent.Sequence));
            }

            return (emission, false);
        }

        emission = sent.Band == links.Band ? OnThisBand(sent) : FromAnotherBand(sent);
        int at = FirstFrom(sent.StartNs);
        while (at < _emissions.Count && _emissions[at].Order.CompareTo(emission.Order) < 0)
        {
            at++;
        }

        _emissions.Insert(at, emission);
        _byId.Add((sent.Source, sent.Sequence), emission);
        _longestNs = Math.Max(_longestNs, sent.EndNs - sent.StartNs);
        return (emission, true);
    }

    /// <summary>Those that start in a time. The span is valid until the next announcement.</summary>
    public ReadOnlySpan<Emission> Starting(long fromNs, long untilNs) =>
        CollectionsMarshal.AsSpan(_emissions)[FirstFrom(fromNs)..FirstFrom(Math.Max(fromNs, untilNs))];

    /// <summary>Those that are on the air anywhere during a time, among some that have ended before it.</summary>
    public ReadOnlySpan<Emission> Around(long fromNs, long untilNs) => Starting(fromNs - _longestNs - Links.LongestDelayNs, untilNs);

    /// <summary>Drops what <see cref="Around"/> would not return for any time from <paramref name="timeNs"/>.</summary>
    public void ForgetBefore(long timeNs)
    {
        // In batches, since each removal moves the rest.
        int count = FirstFrom(timeNs - _longestNs - Links.LongestDelayNs);
        if (count > _emissions.Count / 4)
        {
            for (int i = 0; i < count; i++)
            {
                _byId.Remove((_emissions[i].Source, _emissions[i].Sent.Sequence));
            }

            _emissions.RemoveRange(0, count);
        }
    }

    private Emission OnThisBand(Transmission sent)
    {
        int warning = sent.Message is { } message ? links.Warnings.IndexOf(message) : -1;
        return new Emission(sent, links.NodeOf(sent.Source, sent.StartNs), warning)
        {
            Spectrum = sent.Modulation == Modulation.Slot ? _spectra!.Of(sent.SubChannels) : null,
            TurnaroundNs = links.TurnaroundNs,
        };
    }

    // Here it is noise, and carries nothing.
    private Emission FromAnotherBand(Transmission sent)
    {
        Leak leak = links.Neighbours!.LeakOf(sent)!;
        var noise = new Transmission(
            sent.Source, sent.Sequence, sent.Band, TransmissionKind.Leakage, sent.StartNs, sent.EndNs, sent.PowerDbm);
        return new Emission(noise, links.NodeOf(sent.Source, sent.StartNs), warning: -1, leak)
        {
            Spectrum = leak.Spectrum,
            SentAs = sent.Kind,
        };
    }

    private int FirstFrom(long startNs)
    {
        int low = 0;
        for (int high = _emissions.Count; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = _emissions[middle].StartNs < startNs ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
