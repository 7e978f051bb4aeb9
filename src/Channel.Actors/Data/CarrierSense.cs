using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Tells the vehicles that hold a frame when the medium turns busy or idle: busy under an 802.11p frame from
/// <c>carrier_sense_dbm</c>, and under any energy from −65 dBm. Vehicles with nothing to send cost nothing.
/// </summary>
internal sealed class CarrierSense(Links links, Airspace air, VehicleGrid grid)
{
    public static readonly double EnergyThresholdMw = Units.FromDb(-65);

    // Loads are whole numbers, so that their sum does not depend on the order in which the signals became known.
    private const long BusyLoad = 1 << 20;

    // Energy is summed from here up. Two hundred weaker signals at once would be needed to reach the threshold.
    private static readonly double LeastEnergyMw = Units.FromDb(-88);

    private readonly Listener?[] _listeners = new Listener[links.Road.Count];
    private readonly HashSet<Listener> _listening = [];
    private readonly DueTimes _changes = new(links.Road.Count);
    private readonly DueTimes _turningIdle = new(links.Road.Count);
    private readonly List<RadioEvent> _events = [];
    private readonly List<int> _near = [];
    private readonly double _leastSnr = Math.Min(FrameThresholdMw(links), LeastEnergyMw) / links.NoiseMw;
    private readonly double _frameSnr = FrameThresholdMw(links) / links.NoiseMw;
    private readonly double _leastEnergySnr = LeastEnergyMw / links.NoiseMw;
    private readonly double _energySnr = EnergyThresholdMw / links.NoiseMw;

    // No news can change what anyone sensed before this.
    private long _settledNs = links.Plan.StartNs - Timing.CarrierSenseNs;

    public long NextDueNs => _changes.FirstNs;

    /// <summary>When the medium next turns idle for a vehicle that was told it is busy.</summary>
    public long NextIdleNs => _turningIdle.FirstNs;

    public static double FrameThresholdMw(Links links) => Units.FromDb(links.Plan.Scenario.Radio.CarrierSenseDbm);

    public void Request(SenseRequest request)
    {
        Listener listener = _listeners[request.Vehicle] ??= new(request.Vehicle);
        _listening.Remove(listener);
        listener.Busy = null;
        Schedule(listener, request.FromNs);
    }

    /// <summary>Takes in an emission that is new or has been cut.</summary>
    public void Changed(Emission emission, bool isNew)
    {
        // Whichever is fewer: those listening anywhere, or the vehicles nearby.
        const int ManyListeners = 400;
        if (_listening.Count <= ManyListeners)
        {
            foreach (Listener listener in _listening)
            {
                Tell(listener, emission, isNew);
            }

            return;
        }

        double rangeM = links.RangeM(emission, _leastSnr * links.NoiseMw);
        grid.Near(emission.From.Pose.XM, emission.From.Pose.YM, Math.Max(1, rangeM), emission.StartNs, _near);
        foreach (int vehicle in _near)
        {
            if (_listeners[vehicle] is { Busy: not null } listener)
            {
                Tell(listener, emission, isNew);
            }
        }
    }

    public RadioEvent[] Advance(long untilNs)
    {
        _events.Clear();
        for (long nowNs = NextDueNs; nowNs < untilNs; nowNs = NextDueNs)
        {
            Listener listener = _listeners[_changes.First]!;
            if (listener.Busy is null)
            {
                Start(listener, nowNs);
            }

            bool busy = IsBusy(listener, nowNs);
            if (busy != listener.Busy)
            {
                listener.Busy = busy;
                _events.Add(new(nowNs, listener.Vehicle, links.Band, busy ? RadioEventKind.Busy : RadioEventKind.Idle));
            }

            listener.KnownToNs = nowNs;
            ForgetEnded(listener);
            Schedule(listener, NextChangeNs(listener, nowNs));
        }

        _settledNs = untilNs - (2 * Timing.CarrierSenseNs);
        return [.. _events];
    }

    private static bool IsBusy(Listener listener, long timeNs)
    {
        long load = 0;
        foreach (ref readonly Sensed sensed in CollectionsMarshal.AsSpan(listener.Signals))
        {
            load += sensed.FromNs <= timeNs && timeNs < sensed.UntilNs ? sensed.Load : 0;
        }

        return load >= BusyLoad;
    }

    private static void ForgetEnded(Listener listener)
    {
        List<Sensed> signals = listener.Signals;
        for (int i = signals.Count - 1; i >= 0; i--)
        {
            if (signals[i].UntilNs <= listener.KnownToNs)
            {
                signals.RemoveAt(i);
            }
        }
    }

    private static long NextChangeNs(Listener listener, long afterNs, long beforeNs = Units.Never)
    {
        List<Sensed> signals = listener.Signals;
        while (true)
        {
            long nextNs = listener.Busy == true ? NextEndNs(signals, afterNs) : NextStartNs(signals, afterNs);
            if (nextNs >= beforeNs)
            {
                return Units.Never;
            }

            if (IsBusy(listener, nextNs) != listener.Busy)
            {
                return nextNs;
            }

            afterNs = nextNs;
        }
    }

    // An idle medium can only change where something starts.
    private static long NextStartNs(List<Sensed> signals, long afterNs)
    {
        long nextNs = Units.Never;
        foreach (ref readonly Sensed sensed in CollectionsMarshal.AsSpan(signals))
        {
            nextNs = sensed.FromNs > afterNs ? Math.Min(nextNs, sensed.FromNs) : nextNs;
        }

        return nextNs;
    }

    // A busy medium can only change where something ends, and not during a signal that fills it alone.
    private static long NextEndNs(List<Sensed> signals, long afterNs)
    {
        long nextNs = Units.Never;
        long filledToNs = -Units.Never;
        foreach (ref readonly Sensed sensed in CollectionsMarshal.AsSpan(signals))
        {
            if (sensed.UntilNs > afterNs)
            {
                nextNs = Math.Min(nextNs, sensed.UntilNs);
                bool fills = sensed.Load >= BusyLoad && sensed.FromNs <= afterNs + 1;
                filledToNs = fills ? Math.Max(filledToNs, sensed.UntilNs) : filledToNs;
            }
        }

        return Math.Max(nextNs, filledToNs);
    }

    private static bool Shorten(Listener listener, Emission cut)
    {
        foreach (ref Sensed sensed in CollectionsMarshal.AsSpan(listener.Signals))
        {
            if (sensed.Emission == cut)
            {
                sensed = sensed with { UntilNs = cut.SensedEndNs + sensed.DelayNs };
                return true;
            }
        }

        return false;
    }

    private void Start(Listener listener, long nowNs)
    {
        _listening.Add(listener);
        listener.Signals.Clear();
        foreach (Emission emission in air.Around(nowNs, Units.Never))
        {
            if (emission.SensedEndNs + Links.LongestDelayNs > nowNs)
            {
                Hear(listener, emission);
            }
        }
    }

    private bool Hear(Listener listener, Emission emission)
    {
        if (emission.Deafens(listener.Vehicle)
            || !links.IsSensed(emission, listener.Vehicle, _leastSnr, out Arrival arrival)
            || !links.Road.IsPresent(listener.Vehicle, emission.StartNs)
            || links.Plan.Faults.Has(listener.Vehicle, FaultKind.Deaf, emission.StartNs, links.Band))
        {
            return false;
        }

        listener.Signals.Add(new Sensed(
            emission,
            arrival.DelayNs,
            FromNs: arrival.StartNs + Timing.CarrierSenseNs,
            UntilNs: emission.SensedEndNs + arrival.DelayNs,
            Load: (long)(BusyLoad * ShareOfBusy(arrival))));
        return true;
    }

    private void Tell(Listener listener, Emission emission, bool isNew)
    {
        if (!(isNew ? Hear(listener, emission) : Shorten(listener, emission)))
        {
            return;
        }

        // Otherwise a medium that never clears would pile up arrivals.
        listener.KnownToNs = Math.Max(listener.KnownToNs, _settledNs);

        if (!isNew)
        {
            Schedule(listener, NextChangeNs(listener, afterNs: listener.KnownToNs));
            return;
        }

        Sensed added = listener.Signals[^1];
        ForgetEnded(listener);

        // More energy can only put off the clearing of a busy medium, or fill an idle one sooner while it lasts.
        if (listener.Busy == true && added.FromNs <= listener.DueNs && listener.DueNs < added.UntilNs)
        {
            Schedule(listener, NextChangeNs(listener, afterNs: listener.DueNs - 1));
        }
        else if (listener.Busy == false && added.FromNs < listener.DueNs)
        {
            long afterNs = Math.Max(listener.KnownToNs, added.FromNs - 1);
            long fillsNs = NextChangeNs(listener, afterNs, beforeNs: Math.Min(added.UntilNs, listener.DueNs));
            Schedule(listener, Math.Min(fillsNs, listener.DueNs));
        }
    }

    private void Schedule(Listener listener, long dueNs)
    {
        listener.DueNs = dueNs;
        _changes.Set(listener.Vehicle, dueNs);
        _turningIdle.Set(listener.Vehicle, listener.Busy == true ? dueNs : Units.Never);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ShareOfBusy(Arrival arrival)
    {
        if (arrival.Emission.Leak is { } leak)
        {
            arrival = arrival with { Snr = arrival.Snr * leak.InFrames };
        }

        if (arrival.Emission.IsFrame && arrival.Snr >= _frameSnr)
        {
            return 1;
        }

        return arrival.Snr >= _leastEnergySnr ? Math.Min(1, arrival.Snr / _energySnr) : 0;
    }

    /// <summary>When a listener senses an emission, and its part of a load of <see cref="BusyLoad"/>.</summary>
    private readonly record struct Sensed(Emission Emission, long DelayNs, long FromNs, long UntilNs, long Load);

    private sealed class Listener(int vehicle)
    {
        public int Vehicle { get; } = vehicle;

        public List<Sensed> Signals { get; } = [];

        /// <summary>What the vehicle was last told, or null until its request takes effect.</summary>
        public bool? Busy { get; set; }

        public long KnownToNs { get; set; }

        /// <summary>When it is next told, unless there is news.</summary>
        public long DueNs { get; set; }
    }
}
