using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>One path of a link: its whole delay, its complex amplitude with the carrier phase, and its Doppler shift.</summary>
internal readonly record struct SignalPath(double DelayS, Complex Gain, double DopplerHz);

/// <summary>A tapped delay line whose mean powers add up to 1. Each pair of nodes, band and tap fades on its own.</summary>
internal sealed class Multipath
{
    private readonly ulong _key;
    private readonly Fading? _fading;
    private readonly MeasuredProfile? _profile;
    private readonly (double DelayS, double Amplitude)[] _taps = [(0, 1)];

    public Multipath(PropagationSpec spec, ulong key)
    {
        _key = key;
        _fading = spec.Fading switch
        {
            FadingModel.Rayleigh => RicianFading.Rayleigh,
            FadingModel.Rician => new RicianFading(Units.FromDb(spec.RicianKDb)),
            FadingModel.Nakagami => new NakagamiFading(spec.NakagamiM),
            _ => null,
        };
        _profile = spec.Profile == DelayProfile.None ? null : new MeasuredProfile(spec.Profile);
        IReadOnlyList<TapSpec> taps = spec.TapsInUse();
        if (taps.Count > 0)
        {
            double peakDb = taps.Max(tap => tap.PowerDb);
            double total = taps.Sum(tap => Units.FromDb(tap.PowerDb - peakDb));
            _taps = [.. taps.OrderBy(tap => tap.DelayNs).Select(tap => (tap.DelayNs * 1e-9, Math.Sqrt(Units.FromDb(tap.PowerDb - peakDb) / total)))];
        }
    }

    public bool Fades => _fading is not null || _profile is not null;

    /// <summary>The gain that about one link in 1,000 exceeds on one tap. Several taps vary less.</summary>
    public double MarginDb => _profile?.MarginDb ?? _fading?.MarginDb ?? 0;

    public double PowerGain(in Link link)
    {
        double power = 0;
        for (int tap = 0; tap < _taps.Length; tap++)
        {
            bool isScattered = _fading is not null && (tap > 0 || !_fading.HasDirectRay);
            double faded = isScattered ? _fading!.PowerAt(link, KeyOf(link, tap)) : Fading.Power(RayOf(link, tap).Gain);
            power += faded * _taps[tap].Amplitude * _taps[tap].Amplitude;
        }

        return power;
    }

    public int Paths(in Link link, double meanPowerGain, Span<SignalPath> paths)
    {
        for (int tap = 0; tap < _taps.Length; tap++)
        {
            Ray ray = RayOf(link, tap);
            double delayS = (link.TrueDistanceM / Units.LightSpeedMps) + _taps[tap].DelayS;
            paths[tap] = new(delayS, ray.Gain * (_taps[tap].Amplitude * Math.Sqrt(meanPowerGain)), ray.DopplerHz);
        }

        return _taps.Length;
    }

    // An echo's length is not known to a wavelength, so without fading it has a fixed random phase.
    private Ray RayOf(in Link link, int tap) => (_fading, tap) switch
    {
        _ when _profile is not null => _profile.At(link.TimeNs, tap, KeyOf(link, tap)),
        (null, 0) => Direct(link, 0),
        (null, _) => Direct(link, new RandomStream(KeyOf(link, tap)).NextDouble()),
        _ => _fading.At(link, KeyOf(link, tap), tap == 0 && _fading.HasDirectRay ? Direct(link, 0) : null),
    };

    private ulong KeyOf(in Link link, int tap) =>
        RandomStream.Derive(RandomStream.Derive(_key, link.Pair), ((long)link.CarrierHz * LinkModel.MaxPaths) + tap);

    private static Ray Direct(in Link link, double extraTurns)
    {
        double turns = extraTurns - (link.TrueDistanceM * link.WavesPerM);
        (double sin, double cos) = Math.SinCos(Math.Tau * (turns - Math.Round(turns)));
        return new(new(cos, sin), link.DopplerHz);
    }
}
