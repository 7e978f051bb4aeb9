using Emulation.Core;

namespace Emulation.World;

/// <summary>One end of a link. Indices from the road's count upwards are fixed or injected emitters.</summary>
internal readonly record struct Node(int Index, Pose Pose);

/// <summary>What stands between the two ends of a link.</summary>
internal enum Obstacle
{
    None,
    Vehicle,
    Building,
}

/// <summary>A link on its way along the chain of models. Its ends are in a fixed order, which makes every model reciprocal.</summary>
internal struct Link
{
    public Link(in Node one, in Node other, double carrierHz)
    {
        bool inOrder = one.Index != other.Index
            ? one.Index < other.Index
            : (one.Pose.XM, one.Pose.YM).CompareTo((other.Pose.XM, other.Pose.YM)) <= 0;
        (A, B) = inOrder ? (one.Pose, other.Pose) : (other.Pose, one.Pose);
        Pair = ((long)Math.Min(one.Index, other.Index) << 32) | (uint)Math.Max(one.Index, other.Index);
        CarrierHz = carrierHz;
        TrueDistanceM = A.DistanceM(B);
    }

    public Pose A { get; }

    public Pose B { get; }

    /// <summary>The two indices as one number.</summary>
    public long Pair { get; }

    public double CarrierHz { get; }

    public double TrueDistanceM { get; }

    public long TimeNs { get; init; }

    /// <summary>The distance for laws of loss, none of which holds under 1 m.</summary>
    public readonly double DistanceM => Math.Max(1, TrueDistanceM);

    public readonly double WavesPerM => CarrierHz / Units.LightSpeedMps;

    /// <summary>The Doppler shift of the direct ray.</summary>
    public readonly double DopplerHz => TrueDistanceM > 0
        ? -WavesPerM * (((B.XM - A.XM) * (B.VxMps - A.VxMps)) + ((B.YM - A.YM) * (B.VyMps - A.VyMps))) / TrueDistanceM
        : 0;

    /// <summary>Set by the models of obstacles, for those after them.</summary>
    public Obstacle Obstacle { get; set; }
}

/// <summary>One large-scale effect on a link's power.</summary>
internal interface ILinkEffect
{
    /// <summary>The factor by which it changes the power.</summary>
    double Gain(ref Link link);
}

/// <summary>The loss with distance.</summary>
internal interface IPathLoss : ILinkEffect
{
    /// <summary>A distance beyond which the loss always exceeds <paramref name="lossDb"/>.</summary>
    double RangeM(double lossDb, double carrierHz);
}
