using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>
/// What a link does to a signal in one trial. Every answer is a pure, reciprocal function of the two ends, the time
/// and the carrier; the built-in models but for the measured profiles feel time only through the ends' poses. An
/// instance serves one thread at a time.
/// </summary>
internal sealed class LinkModel
{
    public const int MaxPaths = 16;

    private readonly PoseCache _poses;
    private readonly IPathLoss _pathLoss;
    private readonly ILinkEffect[] _chain;
    private readonly Multipath _multipath;
    private readonly double _marginDb;

    // The whole model, where it is nothing but a law of distance.
    private readonly PowerLaw? _plain;

    public LinkModel(
        PropagationSpec spec, Road road, IReadOnlyList<Building> buildings, long seed, int trial,
        IReadOnlyList<ChosenPart>? effects = null)
    {
        bool urban = spec.Model == PathLossModel.Tr37885Urban;
        bool tr37885 = urban || spec.Model == PathLossModel.Tr37885Highway;
        _poses = new(road);
        _pathLoss = PathLossOf(spec);
        _multipath = new(spec, Key(Purpose.Fading));
        LogNormalShadowing? shadowing = (spec.ShadowingDb ?? (tr37885 ? 3 : 0)) is > 0 and var sigmaDb
            ? new(Key(Purpose.Shadowing), sigmaDb, behindBuildingsSigmaDb: spec.ShadowingDb ?? 4)
            : null;

        UserEffect[] added = [.. (effects ?? []).Select(effect => new UserEffect(effect, Key(Purpose.Parts)))];

        // Obstacles come first: the others depend on what they find.
        ILinkEffect?[] chain =
        [
            buildings.Count > 0 ? new BuildingShadow(buildings, marksOnly: urban) : null,
            spec.Blockage ?? tr37885 ? new VehicleBlockage(Key(Purpose.Blockage), urban, spec.AntennaHeightM) : null,
            _pathLoss,
            shadowing,
            .. added,
        ];
        _chain = [.. chain.OfType<ILinkEffect>()];
        _marginDb = (shadowing?.MarginDb ?? 0) + _multipath.MarginDb + added.Sum(effect => effect.MarginDb);
        _plain = _chain is [PowerLaw law] && !_multipath.Fades ? law : null;

        ulong Key(Purpose purpose) => RandomStream.Key(seed, trial, 0, purpose);
    }

    /// <summary>Received over transmitted power, summed over the paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PowerGain(in Node a, in Node b, long timeNs, double carrierHz) =>
        _plain is { } law
            ? law.Gain(a.Pose.SquaredDistanceM2(b.Pose), carrierHz)
            : ChainedGain(a, b, timeNs, carrierHz);

    /// <summary>
    /// The power gain from a node to each of some vehicles, where they are at <paramref name="timeNs"/>. A value is
    /// within 1e-5 of <see cref="PowerGain"/>, and its bits do not depend on the other vehicles or its place among them.
    /// </summary>
    public void PowerGains(in Node from, ReadOnlySpan<int> vehicles, long timeNs, double carrierHz, Span<float> gains)
    {
        gains = gains[..vehicles.Length];
        if (_plain is { } law)
        {
            _poses.SquaredDistancesM2(from.Pose, vehicles, timeNs, gains);
            law.ToGains(gains, carrierHz);
            return;
        }

        for (int i = 0; i < vehicles.Length; i++)
        {
            gains[i] =
                (float)ChainedGain(from, new(vehicles[i], _poses.PoseAt(vehicles[i], timeNs)), timeNs, carrierHz);
        }
    }

    /// <summary>The true distance from a node to each of some vehicles, also where it is under 1 m.</summary>
    public void DistancesM(in Node from, ReadOnlySpan<int> vehicles, long timeNs, Span<float> distancesM) =>
        _poses.DistancesM(from.Pose, vehicles, timeNs, distancesM[..vehicles.Length]);

    /// <summary>Writes the link's paths, earliest first, and returns their number.</summary>
    public int Paths(in Node a, in Node b, long timeNs, double carrierHz, Span<SignalPath> paths)
    {
        Link link = new(a, b, carrierHz) { TimeNs = timeNs };
        double meanGain = MeanGain(ref link);
        return _multipath.Paths(link, meanGain, paths);
    }

    /// <summary>
    /// The distance beyond which a link's loss exceeds <paramref name="lossDb"/>; it may be infinite. It allows for
    /// the gain that shadowing gives one link in 1,000, plus that which fading does.
    /// </summary>
    public double RangeM(double lossDb, double carrierHz) => _pathLoss.RangeM(lossDb + _marginDb, carrierHz);

    private static IPathLoss PathLossOf(PropagationSpec spec) => spec.Model switch
    {
        PathLossModel.Fixed => PowerLaw.Fixed(spec.LossDb),
        PathLossModel.FreeSpace => PowerLaw.FreeSpace(),
        PathLossModel.TwoRay => new TwoRayInterference(spec.AntennaHeightM),
        PathLossModel.Tr37885Highway => PowerLaw.Tr37885Highway(),
        PathLossModel.Tr37885Urban => new Tr37885Urban(),
        _ => PowerLaw.LogDistance(spec.ReferenceLossDb, spec.Exponent),
    };

    private double ChainedGain(in Node a, in Node b, long timeNs, double carrierHz)
    {
        Link link = new(a, b, carrierHz) { TimeNs = timeNs };
        double meanGain = MeanGain(ref link);
        return _multipath.Fades ? meanGain * _multipath.PowerGain(link) : meanGain;
    }

    private double MeanGain(ref Link link)
    {
        double gain = 1;
        foreach (ILinkEffect effect in _chain)
        {
            gain *= effect.Gain(ref link);
        }

        return gain;
    }
}
