using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>One end of a link. Indices from the road's count upwards are fixed or injected emitters.</summary>
internal readonly record struct Node(int Index, Pose Pose);

/// <summary>One path of a link: its whole delay, its complex amplitude with the carrier phase, and its Doppler shift.</summary>
internal readonly record struct SignalPath(double DelayS, Complex Gain, double DopplerHz);

/// <summary>
/// What a link does to a signal in one trial. Every answer is a pure, reciprocal function of the two ends, the time
/// and the carrier. An instance belongs to one thread.
/// </summary>
internal sealed class LinkModel(PropagationSpec spec, Road road, IReadOnlyList<Building> buildings, long seed, int trial)
{
    public const int MaxPaths = 16;

    public (Road, IReadOnlyList<Building>, long, int) Inputs => (road, buildings, seed, trial);

    /// <summary>Received over transmitted power, summed over the paths.</summary>
    public double PowerGain(in Node a, in Node b, long timeNs, double carrierHz) => Units.FromDb(spec.Model == PathLossModel.Fixed
        ? -spec.LossDb
        : -spec.ReferenceLossDb - (10 * spec.Exponent * Math.Log10(Math.Max(1, a.Pose.DistanceM(b.Pose)))));

    /// <summary>The power gain from a node to each of some vehicles, where they are at <paramref name="timeNs"/>.</summary>
    public void PowerGains(in Node from, ReadOnlySpan<int> vehicles, long timeNs, double carrierHz, Span<float> gains)
    {
        for (int i = 0; i < vehicles.Length; i++)
        {
            gains[i] = (float)PowerGain(from, new(vehicles[i], road.PoseAt(vehicles[i], timeNs)), timeNs, carrierHz);
        }
    }

    /// <summary>The true distance from a node to each of some vehicles, also where it is under 1 m.</summary>
    public void DistancesM(in Node from, ReadOnlySpan<int> vehicles, long timeNs, Span<float> distancesM)
    {
        for (int i = 0; i < vehicles.Length; i++)
        {
            distancesM[i] = (float)from.Pose.DistanceM(road.PoseAt(vehicles[i], timeNs));
        }
    }

    /// <summary>Writes the link's paths, earliest first, and returns their number.</summary>
    public int Paths(in Node a, in Node b, long timeNs, double carrierHz, Span<SignalPath> paths)
    {
        (Pose p, Pose q) = (a.Pose, b.Pose);
        double distanceM = p.DistanceM(q);
        double partingMps = distanceM > 0 ? (((q.XM - p.XM) * (q.VxMps - p.VxMps)) + ((q.YM - p.YM) * (q.VyMps - p.VyMps))) / distanceM : 0;
        double delayS = distanceM / Units.LightSpeedMps;
        paths[0] = new(
            delayS,
            Complex.FromPolarCoordinates(Math.Sqrt(PowerGain(a, b, timeNs, carrierHz)), -Math.Tau * (carrierHz * delayS % 1)),
            -partingMps * carrierHz / Units.LightSpeedMps);
        return 1;
    }

    /// <summary>The distance beyond which a link's mean loss exceeds <paramref name="lossDb"/>; it may be infinite.</summary>
    public double RangeM(double lossDb, double carrierHz) => spec.Model == PathLossModel.Fixed
        ? double.PositiveInfinity
        : Math.Pow(10, (lossDb - spec.ReferenceLossDb) / (10 * spec.Exponent));
}
