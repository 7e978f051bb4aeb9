using System.Numerics;
using System.Runtime.CompilerServices;

namespace Emulation.World;

/// <summary>Gives the same poses as a road, faster, by keeping each vehicle's latest leg in one flat array. Not thread-safe.</summary>
internal sealed class PoseCache(Road road)
{
    private Leg[]? _legs;

    private Leg[] Legs => _legs ??= new Leg[road.Count];

    public Pose PoseAt(int vehicle, long timeNs)
    {
        ref Leg leg = ref Legs[vehicle];
        if (!leg.Covers(timeNs))
        {
            leg = road.LegAt(vehicle, timeNs);
        }

        return leg.PoseAt(timeNs);
    }

    public void SquaredDistancesM2(in Pose from, ReadOnlySpan<int> vehicles, long timeNs, Span<float> squaresM2)
    {
        for (int i = 0; (i += FillWhileCached(Legs, from, vehicles[i..], timeNs, squaresM2[i..])) < vehicles.Length; i++)
        {
            squaresM2[i] = (float)from.SquaredDistanceM2(PoseAt(vehicles[i], timeNs));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    // Stops at the first stale leg: a call in this loop would push its variables out of the registers.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static int FillWhileCached(Leg[] legs, Pose from, ReadOnlySpan<int> vehicles, long timeNs, Span<float> squaresM2)
    {
        for (int i = 0; i < vehicles.Length; i++)
        {
            ref readonly Leg leg = ref legs[vehicles[i]];
            if (!leg.Covers(timeNs))
            {
                return i;
            }

            squaresM2[i] = (float)from.SquaredDistanceM2(leg.Start.After((timeNs - leg.FromNs) * 1e-9));
        }

        return vehicles.Length;
    }
}
