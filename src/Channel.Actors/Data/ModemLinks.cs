using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Radio;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>A trial's links as the model of the modem needs them.</summary>
internal sealed class ModemLinks(Links links)
{
    private readonly Scenario _scenario = links.Plan.Scenario;

    public ModemModel Model { get; } = new(
        new ReceiverSettings(
            links.BandwidthHz, links.Plan.Scenario.SearchHz(), Pattern: null, links.Plan.Scenario.Radio.PreambleSinrDb),
        ReceiverCurves.BuiltIn);

    public double ConverterShare { get; } = Converter.NoiseShare(links.Plan.Scenario.Radio.AdcBits);

    public bool HasEchoes { get; } = links.Plan.Scenario.Propagation.TapsInUse().Count > 1;

    /// <summary>Whether only noise and interference can stop a replica, so that its SINR says all.</summary>
    public bool IsUndistorted(Emission emission, int receiver) =>
        !HasEchoes
        && _scenario.Radio is { PhaseNoiseHz: 0, PreambleSinrDb: null }
        && Math.Abs(links.ClockError(emission, receiver)) * InterruptSignal.CarrierHz <= _scenario.SearchHz();

    /// <summary>It has the paths and the phase noise that the samples would have.</summary>
    public ReplicaShape ShapeOf(Arrival arrival, int receiver)
    {
        Emission emission = arrival.Emission;
        double rate = links.SamplesPerNs(receiver);

        // Only a replica's phase matters, and a frame's would be long to draw.
        float[]? wander = emission.Kind == TransmissionKind.Warning
            ? links.PhaseNoiseTurns(emission, receiver, DelayedWaveform.PhaseNoiseStep / links.BandwidthHz)
            : null;
        if (!HasEchoes)
        {
            // This saves working out the link again. One path's phase and Doppler shift make no difference.
            double clockError = links.ClockError(emission, receiver);
            double turnsPerSample = clockError * links.CarrierHz / links.BandwidthHz;
            double amplitude = Math.Sqrt(arrival.Snr);
            return new([new PathEffect(arrival.StartNs * rate, amplitude, turnsPerSample, clockError, wander)]);
        }

        Span<RadioPath> paths = stackalloc RadioPath[LinkModel.MaxPaths];
        var effects = new PathEffect[links.Paths(emission, receiver, paths)];
        for (int i = 0; i < effects.Length; i++)
        {
            RadioPath path = paths[i];
            double startSample = (emission.StartNs + path.DelayNs) * rate;
            effects[i] =
                new PathEffect(startSample, path.Gain, path.OffsetHz / links.BandwidthHz, path.ClockError, wander);
        }

        return new(effects);
    }
}
