using System.Numerics;
using System.Runtime.CompilerServices;

namespace Emulation.World;

/// <summary>Gives the same poses as a road, faster, by keeping each vehicle's latest leg in one flat array. For one thread.</summary>
internal sealed class PoseCache(Road road)
{
    private Leg[]? _legs;

    private Leg[] Legs => _legs ??= new Leg[road.Count];

    public Pose PoseAt(int vehicle, long timeNs) => PoseAt(Legs, vehicle, timeNs);

    public void SquaredDistancesM2(in Pose from, ReadOnlySpan<int> vehicles, long timeNs, Span<float> squaresM2)
    {
        (Leg[] legs, Pose origin) = (Legs, from);
        for (int i = 0; i < vehicles.Length; i++)
        {
            squaresM2[i] = (float)origin.SquaredDistanceM2(PoseAt(legs, vehicles[i], timeNs));
        }
    }

    public void DistancesM(in Pose from, ReadOnlySpan<int> vehicles, long timeNs, Span<float> distancesM)
    {
        SquaredDistancesM2(from, vehicles, timeNs, distancesM);
        for (; distancesM.Length >= Vector<float>.Count; distancesM = distancesM[Vector<float>.Count..])
        {
            Vector.SquareRoot(new Vector<float>(distancesM)).CopyTo(distancesM);
        }

        foreach (ref float rest in distancesM)
        {
            rest = MathF.Sqrt(rest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pose PoseAt(Leg[] legs, int vehicle, long timeNs)
    {
        ref Leg leg = ref legs[vehicle];
        long drivenNs = timeNs - leg.FromNs;
        if (!leg.Covers(timeNs))
        {
            drivenNs = Refresh(ref leg, vehicle, timeNs);
        }

        return leg.Start.After(drivenNs * 1e-9);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long Refresh(ref Leg leg, int vehicle, long timeNs)
    {
        leg = road.LegAt(vehicle, timeNs);
        return leg.DrivenNs(timeNs);
    }
}
