using System.Numerics;
using Emulation.Core.Scenarios;

namespace Emulation.Radio;

/// <summary>A lag at which one interrupt shows more power than at the lags tested on either side.</summary>
/// <param name="Snr">The power that it shows, over thermal noise in one sample.</param>
/// <param name="NeighbourSnr">The same at the better of the lags on either side.</param>
/// <param name="OffsetHz">The carrier offset of the strongest path there.</param>
internal readonly record struct Peak(double Snr, double NeighbourSnr, double OffsetHz);

/// <summary>The noise at a half lag, compared with that at the lag beside it.</summary>
/// <param name="Advantage">How many times weaker it is.</param>
/// <param name="Correlation">How alike the two are.</param>
internal readonly record struct HalfLagNoise(double Advantage, double Correlation)
{
    public static HalfLagNoise White { get; } = new(1, 1 / Math.Sqrt(HalfLag.NoiseGain));
}

/// <summary>
/// Works out where the paths of one interrupt peak in a detector's first stage, without samples. Paths far apart each
/// have a peak. Those within a few lags add up with their phases.
/// </summary>
internal sealed class PeakFinder(DetectorSettings settings)
{
    // A path this far from a lag shows under 1% of its power there.
    private const double ResolvedLags = 3;

    private readonly bool _halfLags = settings.Kind == DetectorKind.Robust;
    private readonly double _lagsPerHz = settings.N / settings.SampleRateHz;
    private readonly int _middleSample = settings.N * settings.Q / 2;
    private readonly List<Peak> _peaks = [];

    /// <summary>The peaks of paths given earliest first, valid until the next call.</summary>
    /// <remarks><paramref name="atSecond"/> has their gains at another antenna, whose power is added.</remarks>
    public List<Peak> Find(
        ReadOnlySpan<InterruptArrival> paths, HalfLagNoise noise, ReadOnlySpan<Complex> atSecond = default)
    {
        _peaks.Clear();
        int first = 0;
        for (int next = 1; next <= paths.Length; next++)
        {
            if (next < paths.Length && paths[next].StartSample - paths[next - 1].StartSample < ResolvedLags)
            {
                continue;
            }

            if (next - first == 1)
            {
                AddLone(paths[first], noise, atSecond.IsEmpty ? 0 : atSecond[first].Norm());
            }
            else
            {
                AddOverlapping(paths[first..next], noise, atSecond.IsEmpty ? [] : atSecond[first..next]);
            }

            first = next;
        }

        return _peaks;
    }

    // In the middle of the signal. The chirp turns a carrier offset into a delay, and a fast clock comes early.
    private double LagOf(in InterruptArrival path) =>
        path.StartSample + (path.OffsetHz * _lagsPerHz) - (path.ClockError * _middleSample);

    private void AddLone(in InterruptArrival path, HalfLagNoise noise, double snrAtSecond)
    {
        double lag = LagOf(path);
        double distance = Math.Abs(lag - Math.Round(lag));
        double nearest = PeakShape.AtLag(distance);
        double other = _halfLags
            ? PeakShape.AtHalfLag(0.5 - distance) * Math.Sqrt(noise.Advantage)
            : PeakShape.AtLag(1 - distance);
        double snr = path.Gain.Norm() + snrAtSecond;
        double nearestSnr = snr * nearest * nearest;
        double otherSnr = snr * other * other;
        Add(Math.Max(nearestSnr, otherSnr), Math.Min(nearestSnr, otherSnr), path.OffsetHz, noise);
    }

    private void AddOverlapping(
        ReadOnlySpan<InterruptArrival> paths, HalfLagNoise noise, ReadOnlySpan<Complex> atSecond)
    {
        Span<Complex> gains = stackalloc Complex[paths.Length];
        Span<Complex> secondGains = stackalloc Complex[atSecond.Length];
        int strongest = 0;
        for (int i = 0; i < paths.Length; i++)
        {
            // Doppler turns the paths against each other, so their phases are taken in the middle of the signal.
            double turns = (paths[i].OffsetHz - paths[0].OffsetHz) * _middleSample / settings.SampleRateHz;
            gains[i] = paths[i].Gain.Times(IqMath.FromTurns(turns));
            strongest = gains[i].Norm() > gains[strongest].Norm() ? i : strongest;
            if (!atSecond.IsEmpty)
            {
                secondGains[i] = atSecond[i].Times(IqMath.FromTurns(turns));
            }
        }

        double step = _halfLags ? 0.5 : 1;
        double lastLag = Math.Ceiling(LagOf(paths[^1])) + 1;
        double before = 0;
        double here = 0;
        for (double lag = Math.Floor(LagOf(paths[0])) - 1; lag <= lastLag + step; lag += step)
        {
            double after = lag <= lastLag ? SnrAt(lag, paths, gains) : 0;
            after += lag <= lastLag && !atSecond.IsEmpty ? SnrAt(lag, paths, secondGains) : 0;
            after *= double.IsInteger(lag) ? 1 : noise.Advantage;
            if (here > before && here >= after)
            {
                Add(here, Math.Max(before, after), paths[strongest].OffsetHz, noise);
            }

            before = here;
            here = after;
        }
    }

    private void Add(double snr, double neighbourSnr, double offsetHz, HalfLagNoise noise)
    {
        if (_halfLags && snr > 0)
        {
            // The robust detector takes the better of a lag and a half lag. Where both show the same, that is worth
            // a sixth more power under independent noise.
            snr *= 1 + (Math.Sqrt(1 - noise.Correlation) * PeakShape.SecondChance(neighbourSnr / snr) / 6);
        }

        if (settings.Band == InterruptBand.Guard)
        {
            // An offset moves the peak, and with it the blocks' edges, by a share of so short a block that it shows.
            double kept = Math.Max(0, 1 - Math.Abs(offsetHz / settings.SampleRateHz));
            snr *= kept * kept;
        }

        _peaks.Add(new Peak(snr, neighbourSnr, offsetHz));
    }

    private double SnrAt(double lag, ReadOnlySpan<InterruptArrival> paths, ReadOnlySpan<Complex> gains)
    {
        Complex sum = 0;
        for (int i = 0; i < paths.Length; i++)
        {
            double distance = lag - LagOf(paths[i]);
            sum += gains[i] * (double.IsInteger(lag) ? PeakShape.AtLag(distance) : PeakShape.AtHalfLag(distance));
        }

        return sum.Norm();
    }
}
