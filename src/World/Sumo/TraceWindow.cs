using System.Globalization;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>The vehicles of one time step.</summary>
internal sealed record TraceStep(long TimeNs, List<Sighting> Vehicles);

/// <summary>
/// The steps of a trace that a run needs: from the last at or before its start to the first after its end, and one
/// more in front for velocities. Earlier ones are dropped as they pass, and later ones are not kept.
/// </summary>
internal sealed class TraceWindow
{
    private const long MinCoastNs = 1_000_000_000;

    private readonly HashSet<string> _ids = [];
    private long _firstNs;

    private TraceWindow(TraceReader reader) => Source = reader;

    /// <summary>The closed reader, for its declarations and messages.</summary>
    public TraceReader Source { get; }

    public List<TraceStep> Steps { get; } = [];

    public long StartNs { get; private set; }

    public long EndNs { get; private set; }

    /// <summary>The shortest time between two steps, or 0 in a trace of one step.</summary>
    public long StepNs { get; private set; }

    /// <summary>How long the vehicles of the trace's last step drive on.</summary>
    public long CoastNs => Math.Max(StepNs, MinCoastNs);

    public static TraceWindow Read(TraceSpec spec, long durationNs)
    {
        using InputText text = InputText.Open(spec.File);
        using TraceReader reader = TraceReader.For(text);
        TraceWindow window = new(reader);
        window.Collect(spec.StartS, durationNs);
        reader.CheckAhead();
        window.CheckSpan(spec.StartS);
        return window;
    }

    private void Collect(double? startS, long durationNs)
    {
        while (Source.Next())
        {
            if (Steps.Count == 0)
            {
                _firstNs = Source.TimeNs;
                StartNs = startS is { } given ? NumberReader.ToNs(Math.Clamp(given, -NumberReader.MaxTimeS, NumberReader.MaxTimeS)) : _firstNs;
                EndNs = StartNs + durationNs;
                Steps.Add(new(_firstNs, []));
            }
            else if (Source.TimeNs > Steps[^1].TimeNs)
            {
                if (Steps[^1].TimeNs > EndNs || StartNs < _firstNs)
                {
                    return;
                }

                BeginStep(Source.TimeNs);
            }

            if (Source.Vehicle is { } vehicle)
            {
                Add(vehicle);
            }
        }
    }

    private void BeginStep(long timeNs)
    {
        long gapNs = timeNs - Steps[^1].TimeNs;
        StepNs = StepNs == 0 ? gapNs : Math.Min(StepNs, gapNs);
        List<Sighting>? vehicles = null;
        if (timeNs <= StartNs && Steps.Count == 2)
        {
            vehicles = Steps[0].Vehicles;
            vehicles.Clear();
            Steps.RemoveAt(0);
        }

        Steps.Add(new(timeNs, vehicles ?? new(Steps[^1].Vehicles.Count)));
    }

    private void Add(Sighting vehicle)
    {
        // The steps that are kept share one string for each id.
        if (Source.TimeNs > StartNs && !_ids.Add(vehicle.Id) && _ids.TryGetValue(vehicle.Id, out string? shared))
        {
            vehicle = vehicle with { Id = shared };
        }

        Steps[^1].Vehicles.Add(vehicle);
        if (Math.Max(Steps[^1].Vehicles.Count, _ids.Count) > ScenarioLimits.Vehicles)
        {
            throw Source.Text.Error(vehicle.Line, $"the trace has more than the limit of {ScenarioLimits.Vehicles:N0} vehicles in one step or during the run.");
        }
    }

    private void CheckSpan(double? startS)
    {
        InputText text = Source.Text;
        if (Steps.Count == 0)
        {
            throw text.Error($"the file has no time steps. A trace is what sumo --fcd-output writes.");
        }

        (long lastNs, List<Sighting> lastVehicles) = Steps[^1];
        if (StartNs < _firstNs)
        {
            throw text.Error($"start_s {startS} is before the trace's first step, at {Seconds(_firstNs)} s.");
        }

        if (StartNs > lastNs)
        {
            throw text.Error($"start_s {startS} is after the trace's end: it covers {Seconds(_firstNs)} to {Seconds(lastNs)} s.");
        }

        if (EndNs > lastNs + CoastNs && lastVehicles.Count > 0)
        {
            throw text.Error(
                $"the run lasts until {Seconds(EndNs)} s, but the trace ends at {Seconds(lastNs)} s. From this start, duration_ms can be at most {(lastNs + CoastNs - StartNs) / 1e6}.");
        }
    }

    private static string Seconds(long timeNs) => (timeNs / 1e9m).ToString("0.######", CultureInfo.InvariantCulture);
}
