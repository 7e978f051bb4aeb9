using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>
/// Who detects which interrupt when, from samples. A decision is needed only <c>processing_us</c> after its window, so
/// receivers scan in batches, and usually far ahead on the guess that nothing new will be sent. When something is,
/// the windows that it touches are scanned again before any of them is acted on. Positions here are windows' ends.
/// </summary>
internal sealed class IsmChannel : IChannel
{
    private const long FurthestAheadNs = 2_000_000;

    private readonly Territory _territory;
    private readonly Links _links;
    private readonly Airspace _air;
    private readonly Antennas _antennas;
    private readonly InterruptAudibility _audibility;
    private readonly DetectionLedger _ledger;
    private readonly Listener[] _listeners;
    private readonly List<Arrival> _arrivals = [];
    private readonly int _window;
    private readonly long _windowNs;
    private readonly long _processingNs;
    private long _frontier = Units.Never;
    private int _lent;
    private long _lentEnd;

    public IsmChannel(Territory territory, TrialPlan plan)
    {
        DetectorSettings settings = DetectorSettings.Of(plan.Scenario);
        _territory = territory;
        _links = new(territory, plan, Band.Ism);
        (_air, _antennas) = (new(_links), new(_links));
        (_window, _processingNs) = (settings.WindowSamples, plan.Scenario.ProcessingNs());
        _windowNs = TimeOf(_window + (2 * settings.N));
        _audibility = new(_links, _air, _antennas.LeastSnr, settings);
        _ledger = new(territory, plan, _audibility);
        _listeners = new Listener[plan.Scenario.UsesInterrupts() ? territory.Vehicles.Length : 0];
        Array.Fill(_listeners, new() { ScannedTo = Units.Never, ScannedAtNs = -Units.Never });
    }

    public static long SampleAt(long timeNs) => (long)Math.Floor(timeNs * Timing.IsmSamplesPerNs);

    public static long TimeOf(long sample) => sample >= Units.Never ? Units.Never : (long)Math.Ceiling(sample / Timing.IsmSamplesPerNs);

    /// <summary>The sample at which the correlation window that matches an arriving interrupt ends.</summary>
    public static long EndOf(in Arrival interrupt) => SampleAt(interrupt.Emission.PlannedEndNs + interrupt.DelayNs);

    public IEnumerator<Loan> Open(AdvanceChannel window)
    {
        Announce(window.News);

        // Windows that end before this sample may be acted on in this window of time.
        long needed = SampleAt(window.UntilNs - _processingNs) + 1;
        if (_frontier >= needed)
        {
            yield break;
        }

        _frontier = Units.Never;
        for (int i = 0; i < _listeners.Length; i++)
        {
            if (_listeners[i].ScannedTo < needed && Scan(i, needed, window.UntilNs) is { } scan)
            {
                yield return new(_territory.Vehicles[i], scan);
            }

            _frontier = Math.Min(_frontier, _listeners[i].ScannedTo);
        }
    }

    public void Accept(IAntennaAnswer answer)
    {
        var scanned = (InterruptsScanned)answer;
        foreach (Detection found in scanned.Found)
        {
            _ledger.Add(_lent, found.Lag + _window, found.Kind);
        }

        if (scanned.ReachedLag + _window < _lentEnd)
        {
            _listeners[_lent].ScannedTo = scanned.ReachedLag + _window;
        }
    }

    public ChannelAdvanced Close(long untilNs)
    {
        RadioEvent[] events = _ledger.Release(untilNs);
        _air.ForgetBefore(Math.Min(untilNs - _processingNs, TimeOf(_frontier)) - (2 * _windowNs));
        long nextNs = Math.Min(_ledger.NextDueNs, Math.Min(Units.Never, TimeOf(_frontier) + _processingNs));
        return new(Band.Ism, events, nextNs, nextNs);
    }

    public ChannelReport Report() => _ledger.Report();

    private void Announce(Transmission[] news)
    {
        long changedNs = Units.Never;
        foreach (Transmission sent in news)
        {
            (Emission emission, bool isNew) = _air.Announce(sent);
            changedNs = Math.Min(changedNs, isNew ? emission.StartNs : Math.Max(emission.StartNs, emission.EndNs));
        }

        if (news.Length == 0 || _listeners.Length == 0)
        {
            return;
        }

        long changed = SampleAt(changedNs);
        _ledger.RetractFrom(changed);
        _frontier = Math.Min(_frontier, changed);
        foreach (ref Listener listener in _listeners.AsSpan())
        {
            listener.Disturbed = true;
            listener.ScannedTo = Math.Min(listener.ScannedTo, changed);
        }
    }

    // The request that makes a listener's vehicle decide its next windows, if any is worth rendering.
    private ScanInterrupts? Scan(int index, long needed, long untilNs)
    {
        ref Listener listener = ref _listeners[index];
        int receiver = _territory.Vehicles[index];

        // While news keeps coming, as in a flood, guessing is wasted: go only as far as is certain.
        long certain = Math.Max(needed, SampleAt(untilNs - Timing.CarrierSenseNs));
        bool guess = !listener.Disturbed || untilNs - listener.ScannedAtNs > _windowNs / 2;
        long from = listener.ScannedTo, to = guess ? SampleAt(untilNs + FurthestAheadNs) : certain;
        to = Math.Min(to, Math.Max(needed, SampleAt(_links.Plan.DurationNs - _processingNs) + 1));
        long fromNs = TimeOf(from) - _windowNs;
        bool finished = !_audibility.AnyAfter(to);
        listener = new() { ScannedTo = finished ? Units.Never : to, ScannedAtNs = untilNs };
        if (!_links.Plan.IsPresentDuring(receiver, fromNs, TimeOf(to) + _processingNs))
        {
            return null;
        }

        // Chunks of the first stage reach a few blocks either side of the windows.
        _links.Collect(_air, receiver, fromNs - (_windowNs / 4), TimeOf(to) + (_windowNs / 4), _antennas.LeastSnr, _arrivals);
        double noisePower = 1 + _antennas.WifiPower(receiver, TimeOf(from));
        List<SampleSpan> ends = _audibility.WindowsToRender(receiver, _arrivals, new(from, to));
        if (ends.Count == 0)
        {
            return null;
        }

        (_lent, _lentEnd) = (index, ends[^1].End);
        return new(
            _antennas.For(receiver, _arrivals, TimeOf(from)),
            ends.ConvertAll(span => new SampleSpan(span.First - _window, span.End - _window)),
            noisePower,
            guess || finished ? long.MinValue : certain);
    }

    private struct Listener
    {
        /// <summary>Windows that end before this are decided. Never, if everything known has been scanned.</summary>
        public long ScannedTo;

        public long ScannedAtNs;

        /// <summary>Whether there has been news since the last scan.</summary>
        public bool Disturbed;
    }
}
