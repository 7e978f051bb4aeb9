using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

public abstract class RoadSpec : EmulationTestKit
{
    // 64,512 samples at 150 MS/s, and 1,038 bytes at 6 Mb/s.
    protected const double SignalMs = 0.43008;
    protected const double FrameMs = 1.432;

    protected static double Ms(long timeNs) => timeNs / 1e6;

    protected static double Field(TestRoad road, string path) =>
        double.Parse(path.Split('.').Aggregate((JsonNode?)road.Summary, (node, key) => int.TryParse(key, out int i) ? node?[i] : node?[key])?.ToJsonString() ?? "0", provider: null);

    protected static double EndMs(Transmission sent) => Ms(sent.EndNs);

    protected static double StartMs(Transmission sent) => Ms(sent.StartNs);

    /// <summary>A road without ordinary traffic.</summary>
    protected TestRoad QuietRoad(string fidelity = "sample") => CreateRoad().Set("background.rate_hz=0", $"fidelity={fidelity}");

    /// <summary>A warns at 1 ms. B hears its PIS, C only B's SIS, and D nothing.</summary>
    protected TestRoad Chain(string fidelity = "sample") =>
        QuietRoad(fidelity).Set("interrupt.tx_power_dbm=-6").Place("A", 0).Place("B", 280).Place("C", 640).Place("D", 1500).Warn("A", 1);
}
