using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World.Tests;

/// <summary>Roads, nodes and link models for tests.</summary>
internal static class Roads
{
    public const double CarrierHz = 5.9e9;

    public static Road Empty { get; } = new([], []);

    public static Node At(int index, double xM, double yM = 0, double vxMps = 0) => new(index, new(xM, yM, vxMps, 0));

    public static LinkModel Model(PropagationSpec spec, int trial = 0, params Building[] buildings) => new(spec, Empty, buildings, seed: 1, trial);

    public static double LossDb(this LinkModel model, Node a, Node b, double carrierHz = CarrierHz) => -Units.ToDb(model.PowerGain(a, b, 0, carrierHz));

    public static SignalPath[] Paths(this LinkModel model, Node a, Node b, double carrierHz = CarrierHz)
    {
        var paths = new SignalPath[LinkModel.MaxPaths];
        return paths[..model.Paths(a, b, 0, carrierHz, paths)];
    }

    public static Building Block(double west, double south, double east, double north) => new([west, east, east, west], [south, south, north, north]);

    public static Pose Anywhere(ref RandomStream random) =>
        Pose.Heading((2000 * random.NextDouble()) - 1000, (2000 * random.NextDouble()) - 1000, 60 * random.NextDouble(), 360 * random.NextDouble());

    /// <summary>Vehicles that enter late, jump about, vanish and return.</summary>
    public static Road Erratic(ref RandomStream random, int count)
    {
        var legs = new Leg[count][];
        for (int vehicle = 0; vehicle < count; vehicle++)
        {
            legs[vehicle] = new Leg[4];
            long timeNs = 0;
            for (int i = 0; i < 4; i++)
            {
                long fromNs = timeNs + (random.NextBelow(2) * random.NextBelow(Files.Second));
                timeNs = fromNs + 1 + random.NextBelow(2 * Files.Second);
                legs[vehicle][i] = new(fromNs, timeNs, Anywhere(ref random));
            }
        }

        return new([.. Enumerable.Range(0, count).Select(i => $"v{i}")], legs);
    }
}
