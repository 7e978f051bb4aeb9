using System.Text.Json;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.World;

namespace Emulation.Reporting;

/// <summary>The data of <c>map.js</c>: where each vehicle was, and when it was silenced and warned.</summary>
internal sealed class MapFigure(Scene scene) : IFigure
{
    // Past these, only what is nearest to the first sender is drawn.
    private const int MostVehicles = 20_000;
    private const int MostCorners = 20_000;
    private const int MostWays = 5_000;

    private readonly Road _road = scene.Study.Road;
    private readonly Pose _centre = scene.Study.Road.PoseAt(scene.Warnings > 0 ? scene.Trial.Warnings[0].Sender : 0, scene.FromNs);

    public string Title => scene.Warnings == 0 ? "Vehicles" : scene.Plan.Scenario.UsesInterrupts() ? "The interrupt spreads and the warnings arrive" : "The warnings arrive";

    public string Caption => $"Positions at {Figure.Time(scene.FromNs)}. Point at a vehicle for its id and times."
        + (scene.Plan.Scored is null ? "" : " Only the scored receivers can show as warned, whatever others received.")
        + (_road.Count > MostVehicles ? $" Only the {MostVehicles:N0} nearest vehicles are drawn." : "");

    public string Script => "map";

    public void WriteData(Utf8JsonWriter json)
    {
        json.WriteNumber("fromMs", Units.NsToMs(scene.FromNs));
        json.WriteNumber("lengthUs", scene.Us(scene.UntilNs));
        json.WriteNumber("signalUs", scene.Plan.Scenario.Interrupt.SignalNs() / 1000);
        List<int> drawn = Drawn();
        json.WriteStrings("ids", drawn.ConvertAll(vehicle => _road.Ids[vehicle]));
        WriteVehicles(json, drawn);
        WriteWays(json, drawn);
        WriteSurroundings(json);
    }

    private static double Rounded(double metres) => Math.Round(metres, 1);

    private List<int> Drawn()
    {
        var drawn = new List<int>();
        for (int vehicle = 0; vehicle < _road.Count; vehicle++)
        {
            foreach (Interval stay in scene.Plan.Presence[vehicle])
            {
                if (stay.OverlapNs(scene.FromNs, scene.UntilNs) > 0)
                {
                    drawn.Add(vehicle);
                    break;
                }
            }
        }

        return drawn.Count <= MostVehicles ? drawn : [.. drawn.OrderBy(vehicle => _centre.DistanceM(_road.PoseAt(vehicle, scene.FromNs))).Take(MostVehicles)];
    }

    private void WriteVehicles(Utf8JsonWriter json, List<int> drawn)
    {
        var inboxes = new Inbox?[_road.Count];
        foreach (PairOutcome pair in scene.Outcomes.Span)
        {
            (inboxes[pair.Receiver] ??= new()).Add(pair, scene.Trial.Warnings[pair.Warning].AtNs, scene.Plan.DeadlineNs);
        }

        for (int warning = scene.Warnings - 1; warning >= 0; warning--)
        {
            (inboxes[scene.Trial.Warnings[warning].Sender] ??= new()).WarnsAtNs = scene.Trial.Warnings[warning].AtNs;
        }

        json.WriteStartArray("vehicles");
        foreach (int vehicle in drawn)
        {
            Pose pose = _road.PoseAt(vehicle, scene.FromNs);
            VehicleOutcome outcome = scene.Trial.Vehicles[vehicle];
            Inbox inbox = inboxes[vehicle] ?? Inbox.Empty;
            bool silenced = outcome.SilencedAtNs <= scene.UntilNs;

            // Most vehicles of a long road have nothing to tell, so a row ends as soon as it can.
            ReadOnlySpan<double> row =
            [
                Rounded(pose.XM), Rounded(pose.YM),
                scene.Us(silenced ? outcome.SilencedAtNs : Units.Never), outcome.Heard == InterruptKind.Sis ? 1 : 0, scene.Us(silenced ? outcome.RelayedAtNs : Units.Never),
                scene.Us(inbox.WarnsAtNs), inbox.Due, inbox.Lost, scene.Us(inbox.FirstNs), scene.Us(inbox.Lost > 0 ? inbox.MissedAtNs : inbox.LastNs),
            ];
            json.WriteRow(row[..(inbox != Inbox.Empty ? row.Length : silenced ? 5 : 2)]);
        }

        json.WriteEndArray();
    }

    // The deliveries that forwarded copies made: sender, forwarder and receiver as rows of the map, and the time.
    private void WriteWays(Utf8JsonWriter json, List<int> drawn)
    {
        Dictionary<int, int> rowOf = drawn.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        json.WriteStartArray("ways");
        foreach (PairOutcome pair in scene.Outcomes.ToArray().Where(pair => pair.Via is not null).Take(MostWays))
        {
            (int sender, long generatedNs) = scene.Trial.Warnings[pair.Warning];
            if (rowOf.TryGetValue(sender, out int from) && rowOf.TryGetValue(pair.Via!.Value, out int via)
                && rowOf.TryGetValue(pair.Receiver, out int to))
            {
                json.WriteRow(from, via, to, scene.Us(generatedNs + pair.LatencyNs));
            }
        }

        json.WriteEndArray();
    }

    private void WriteSurroundings(Utf8JsonWriter json)
    {
        json.WriteStartArray("buildings");
        int corners = 0;
        IReadOnlyList<Building> buildings = scene.Study.Buildings;
        Box centre = Box.Empty.With(_centre);
        IEnumerable<Building> standing = buildings.Where(building => building.HasWalls);
        foreach (Building building in standing.OrderBy(building => building.Bounds().Distance(centre)))
        {
            if ((corners += building.XM.Length) > MostCorners)
            {
                break;
            }

            foreach ((double XM, double YM)[] ring in building.Rings())
            {
                json.WriteRow([.. ring.SelectMany(corner => (double[])[Rounded(corner.XM), Rounded(corner.YM)])]);
            }
        }

        json.WriteEndArray();
        json.WriteStartArray("emitters");
        foreach ((PlannedFault fault, int? host) in scene.Plan.Faults.Emitters.Take(MostVehicles))
        {
            Pose pose = host is { } vehicle ? _road.PoseAt(vehicle, scene.FromNs) : new(fault.Spec.XM ?? 0, fault.Spec.YM ?? 0, 0, 0);
            json.WriteRow(Rounded(pose.XM), Rounded(pose.YM), scene.Us(fault.When.FromNs), scene.Us(fault.When.UntilNs));
        }

        json.WriteEndArray();
    }

    /// <summary>The warnings due at one vehicle, and its own first.</summary>
    private sealed class Inbox
    {
        public static readonly Inbox Empty = new();

        public long WarnsAtNs { get; set; } = Units.Never;

        public int Due { get; private set; }

        public int Lost { get; private set; }

        public long FirstNs { get; private set; } = Units.Never;

        public long LastNs { get; private set; }

        public long MissedAtNs { get; private set; } = Units.Never;

        public void Add(PairOutcome pair, long generatedNs, long deadlineNs)
        {
            Due++;
            if (pair.Cause is null)
            {
                (FirstNs, LastNs) = (Math.Min(FirstNs, generatedNs + pair.LatencyNs), Math.Max(LastNs, generatedNs + pair.LatencyNs));
            }
            else
            {
                (Lost, MissedAtNs) = (Lost + 1, Math.Min(MissedAtNs, generatedNs + deadlineNs));
            }
        }
    }
}
