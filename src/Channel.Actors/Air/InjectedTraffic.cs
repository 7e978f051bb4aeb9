using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Channels;

/// <summary>The transmissions of jammers and false interrupters. They heed nothing, so they are announced well ahead.</summary>
internal sealed class InjectedTraffic
{
    /// <summary>A jammer's signal comes in pieces no longer than this, so that its links follow the vehicles.</summary>
    public const long PieceNs = 2_000_000;

    private readonly PriorityQueue<IEnumerator<Transmission>, (long, int)> _emitters = new();

    public InjectedTraffic(TrialPlan plan)
    {
        for (int e = 0; e < plan.Faults.Emitters.Count; e++)
        {
            Enqueue(Transmissions(plan, plan.Faults.Emitters[e], plan.Presence.Count + e).GetEnumerator());
        }
    }

    public long NextDueNs => _emitters.TryPeek(out IEnumerator<Transmission>? next, out _) ? next.Current.StartNs : Units.Never;

    /// <summary>If anything starts before a time, adds all that starts up to two pieces later.</summary>
    public void Announce(long untilNs, List<Transmission> news)
    {
        for (bool due = NextDueNs < untilNs; due && NextDueNs < untilNs + (2 * PieceNs);)
        {
            IEnumerator<Transmission> emitter = _emitters.Dequeue();
            news.Add(emitter.Current);
            Enqueue(emitter);
        }
    }

    private static IEnumerable<Transmission> Transmissions(TrialPlan plan, Emitter emitter, int node)
    {
        (_, FaultSpec spec, Interval when, _, _) = emitter.Fault;
        Scenario scenario = plan.Scenario;
        long untilNs = Math.Min(when.UntilNs, plan.DurationNs), signalNs = scenario.Interrupt.SignalNs();
        bool jams = spec.Kind == FaultKind.Jammer, pulsed = spec.Waveform == JammerWaveform.Pulses;
        long periodNs = !jams ? Math.Max(signalNs, (long)Math.Min(1e9 / spec.RateHz, Units.Never)) : pulsed ? Units.UsToNs(spec.PeriodUs) : PieceNs;
        long onNs = !jams ? (spec.RateHz > 0 ? signalNs : 0) : pulsed ? (long)Math.Round(periodNs * spec.Duty) : periodNs;
        double powerDbm = spec.PowerDbm ?? (jams ? scenario.Radio.TxPowerDbm : scenario.Interrupt.TxPowerDbm);

        // A tone outside the band never gets past the receivers' filters.
        double halfBandHz = emitter.Fault.Band switch { Band.Ism => 75e6, Band.Service => scenario.Access.BandwidthMhz * 0.5e6, _ => 5e6 };
        onNs = jams && spec.Waveform == JammerWaveform.Tone && Math.Abs(spec.OffsetHz) > halfBandHz ? 0 : onNs;
        int sequence = 0;

        // A warm-up adds whole cycles, so that it does not shift those after time 0.
        long firstNs = when.FromNs < 0 ? when.FromNs / periodNs * periodNs : when.FromNs;
        for (long cycleNs = firstNs; onNs > 0 && cycleNs < untilNs; cycleNs += periodNs)
        {
            long offNs = jams ? Math.Min(cycleNs + onNs, untilNs) : cycleNs + onNs;
            for (long startNs = cycleNs, endNs; startNs < offNs; startNs = endNs)
            {
                endNs = jams ? Math.Min(offNs, startNs + PieceNs) : offNs;
                if (emitter.Host is not { } host || plan.IsPresent(host, startNs))
                {
                    yield return new(node, sequence++, emitter.Fault.Band, jams ? TransmissionKind.Jamming : TransmissionKind.Pis, startNs, endNs, powerDbm)
                    {
                        Spurious = true,
                    };
                }
            }
        }
    }

    private void Enqueue(IEnumerator<Transmission> emitter)
    {
        if (emitter.MoveNext())
        {
            _emitters.Enqueue(emitter, (emitter.Current.StartNs, emitter.Current.Source));
        }
    }
}
