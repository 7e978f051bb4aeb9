using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Emulation.Core;
using Emulation.World;

namespace Emulation.Channels;

/// <summary>
/// Which of a partition's vehicles an emission reaches, and how strongly. It is used again for one emission after
/// another.
/// </summary>
internal sealed class Footprint
{
    /// <summary>Vehicles this near are always listed, since reception by distance counts them.</summary>
    public const float BinnedToM = (float)(TrafficCounts.DistanceBins * TrafficCounts.BinWidthM);

    private readonly List<int> _receivers = [];
    private float[] _values = [];

    public Emission Emission { get; private set; } = null!;

    /// <summary>The sender is among them, if it belongs to the partition.</summary>
    public ReadOnlySpan<int> Receivers => CollectionsMarshal.AsSpan(_receivers);

    public Span<float> PowersMw => _values.AsSpan(0, _receivers.Count);

    public Span<float> DistancesM => _values.AsSpan(_receivers.Count, _receivers.Count);

    public static int BinOf(float distanceM) => (int)(distanceM * (1 / TrafficCounts.BinWidthM));

    /// <summary>
    /// Powers under <paramref name="leastMw"/> become 0, which keeps the cost linear in the length of the road.
    /// Of leakage from another band, the receivers feel <paramref name="leakageShare"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(Emission emission, Links links, VehicleGrid grid, double leastMw, double leakageShare = 1)
    {
        Emission = emission;
        double rangeM = links.RangeM(emission, leastMw / leakageShare);
        double listedM = Math.Max(rangeM, emission.Leak is null ? BinnedToM : 1);
        grid.Near(emission.From.Pose.XM, emission.From.Pose.YM, listedM, emission.StartNs, _receivers);
        if (_values.Length < 2 * _receivers.Count)
        {
            _values = new float[3 * _receivers.Count];
        }

        ReadOnlySpan<int> receivers = Receivers;
        Span<float> powersMw = PowersMw;
        Span<float> distancesM = DistancesM;
        links.Model.PowerGains(emission.From, receivers, emission.StartNs, links.CarrierHz, powersMw);
        links.Model.DistancesM(emission.From, receivers, emission.StartNs, distancesM);

        bool faults = links.Plan.Faults.All.Count > 0;
        float sentMw = (float)(emission.PowerMw * leakageShare);
        float floorMw = (float)leastMw;
        float reachM = (float)rangeM;
        for (int i = 0; i < powersMw.Length; i++)
        {
            float powerMw = powersMw[i] * sentMw * (faults ? (float)links.LinkShare(emission, receivers[i]) : 1);
            powersMw[i] = powerMw >= floorMw && distancesM[i] <= reachM ? powerMw : 0;
        }

        if (emission.Leak is not null && receivers.IndexOf(emission.Source) is >= 0 and int own)
        {
            powersMw[own] = (float)(emission.OwnLeakageMw * leakageShare);
        }
    }
}
