using System.Globalization;
using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>
/// The part of a trace that a run needs, as a track for each vehicle. What lies long before the run is dropped as it
/// passes, and reading stops once nothing more can change the run.
/// </summary>
internal sealed class TraceWindow
{
    private const long MinCoastNs = 1_000_000_000;
    private const int FewTracks = 1024;

    private readonly Dictionary<string, Track> _tracks = [];
    private readonly List<long> _gapsNs = [];
    private readonly long? _givenStartNs;
    private readonly long _durationNs;
    private long _firstNs;
    private long? _firstVehicleNs;
    private long _previousNs;
    private int _stepsAfterRun;
    private int _vehiclesInStep;
    private int _vehiclesInRun;
    private int _tracksAfterPruning = FewTracks;
    private long _longestSkipNs;

    private TraceWindow(TraceReader reader, double? startS, long durationNs)
    {
        Source = reader;
        _durationNs = durationNs;
        if (startS is { } given)
        {
            _givenStartNs = NumberReader.ToNs(Math.Clamp(given, -NumberReader.MaxTimeS, NumberReader.MaxTimeS));
        }
    }

    /// <summary>The closed reader, for its declarations and messages.</summary>
    public TraceReader Source { get; }

    public IReadOnlyCollection<Track> Tracks => _tracks.Values;

    /// <summary>The times between the steps in and near the run.</summary>
    public IReadOnlyList<long> GapsNs => _gapsNs;

    /// <summary>
    /// Without <c>start_s</c> this is the first step, unless such a run would have no vehicle. Then it is the first
    /// vehicle's time, and until one is read it follows the steps.
    /// </summary>
    public long StartNs
    {
        get
        {
            long trafficNs = _firstVehicleNs ?? LastStep.TimeNs;
            return _givenStartNs ?? (trafficNs - _firstNs < _durationNs ? _firstNs : trafficNs);
        }
    }

    public LateReporters? LateReporters { get; private set; }

    public long EndNs => StartNs + _durationNs;

    /// <summary>The number of the last step at or before the run's start.</summary>
    public long StartStep { get; private set; }

    public TraceStep LastStep { get; private set; }

    /// <summary>Whether <see cref="LastStep"/> is the last of the file, and not just the last that was read.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>The time of the last step before any vehicle came a second time.</summary>
    public long? FirstRoundEndNs { get; private set; }

    /// <summary>The shortest time between two steps up to the run's end, or 0 in a trace of one step.</summary>
    public long ShortestGapNs { get; private set; }

    /// <summary>How long the vehicles of the trace's last step drive on.</summary>
    public long CoastNs => Math.Max(ShortestGapNs, MinCoastNs);

    public static TraceWindow Read(TraceSpec spec, long durationNs)
    {
        using InputText text = InputText.Open(spec.File);
        using TraceReader reader = TraceReader.For(text);
        TraceWindow window = new(reader, spec.StartS, durationNs);
        window.Collect();
        reader.Impossible.CheckFew(reader.Positions);
        window.CheckSpan(spec.StartS);
        return window;
    }

    public static string Seconds(long timeNs) => (timeNs / 1e9m).ToString("0.######", CultureInfo.InvariantCulture);

    public BadInputException NobodyOnTheRoad()
    {
        if (_firstVehicleNs is not { } firstNs)
        {
            string read = $"from {Seconds(_firstNs)} to {Seconds(LastStep.TimeNs)} s";
            return Source.Text.Error($"no vehicle is on the road {read}. {Source.WhyNoVehicles}");
        }

        string span = $"between {Seconds(StartNs)} and {Seconds(EndNs)} s";
        return Source.Text.Error(
            $"no vehicle is on the road {span}. Set start_s to a time with traffic, such as {Seconds(firstNs)}.");
    }

    private void Collect()
    {
        while (Source.Next())
        {
            if (LastStep.Number == 0)
            {
                _firstNs = Source.TimeNs;
                LastStep = new TraceStep(_firstNs, Number: 1, BusyNumber: 0);
            }
            else if (Source.TimeNs > LastStep.TimeNs)
            {
                if (HasReadEnough())
                {
                    return;
                }

                BeginStep(Source.TimeNs);
            }

            if (Source.EarlierWerePersons)
            {
                ForgetVehicles();
            }

            if (Source.Vehicle is { } vehicle)
            {
                Add(vehicle);
            }
        }

        IsWhole = true;
    }

    // A small file is read whole, so that damage to it never goes unmentioned.
    private bool HasReadEnough()
    {
        if (_stepsAfterRun == 0 || !Source.IsCheckedFarEnough)
        {
            return false;
        }

        // A vehicle with times of its own may have its next fix many steps after the run.
        long waitNs = 0;
        if (_longestSkipNs > 0)
        {
            waitNs = TraceTiming.LongestSilenceNs(_longestSkipNs);
        }
        else if (FirstRoundEndNs is null && _tracks.Count > 0)
        {
            waitNs = TraceTiming.MaxSilenceNs;
        }

        return Source.TimeNs - waitNs > EndNs;
    }

    private void BeginStep(long timeNs)
    {
        _previousNs = LastStep.TimeNs;
        _vehiclesInStep = 0;
        LastStep = new TraceStep(timeNs, LastStep.Number + 1, LastStep.BusyNumber);

        long gapNs = timeNs - _previousNs;
        if (_stepsAfterRun == 0)
        {
            ShortestGapNs = ShortestGapNs == 0 ? gapNs : Math.Min(ShortestGapNs, gapNs);
        }

        if (timeNs <= StartNs)
        {
            StartStep = LastStep.Number;
            DropThePast();
        }
        else if (timeNs > EndNs)
        {
            _stepsAfterRun++;
        }

        if (_stepsAfterRun <= Track.Margin)
        {
            _gapsNs.Add(gapNs);
        }
    }

    private void DropThePast()
    {
        if (_gapsNs.Count > Track.Margin)
        {
            _gapsNs.RemoveRange(0, _gapsNs.Count - Track.Margin);
        }

        // Waiting until the tracks have doubled keeps the cost for each record constant.
        if (_tracks.Count < 2 * _tracksAfterPruning)
        {
            return;
        }

        long oldestNs = Math.Min(_previousNs, StartNs - TraceTiming.MaxSilenceNs);
        foreach (Track track in _tracks.Values)
        {
            if (track.LastStep.TimeNs < oldestNs)
            {
                _tracks.Remove(track.Id);
            }
        }

        _tracksAfterPruning = Math.Max(_tracks.Count, FewTracks);
    }

    private void ForgetVehicles()
    {
        _tracks.Clear();
        _firstVehicleNs = null;
        LateReporters = null;
        _vehiclesInRun = 0;
        _longestSkipNs = 0;
        FirstRoundEndNs = null;
        if (_givenStartNs is null)
        {
            _stepsAfterRun = 0;
            ShortestGapNs = 0;
            StartStep = LastStep.Number;
        }
    }

    private void Add(in Sighting vehicle)
    {
        _firstVehicleNs ??= LastStep.TimeNs;
        if (_vehiclesInStep++ == 0)
        {
            LastStep = LastStep with { BusyNumber = LastStep.BusyNumber + 1 };
        }

        LateReporters ??= new(LastStep.TimeNs);
        LateReporters.Add(Source.VehicleId, LastStep);
        if (!_tracks.TryGetValue(Source.VehicleId, out Track? track))
        {
            if (_stepsAfterRun > 1)
            {
                return;
            }

            track = new Track(Source.VehicleId);
            _tracks.Add(track.Id, track);
        }

        bool isNew = track.Fixes.Count == 0;
        long lastSeenNs = track.LastStep.TimeNs;
        track.Add(new Fix(LastStep, Source.Positions, vehicle), StartNs, EndNs);
        if (!isNew && lastSeenNs < LastStep.TimeNs)
        {
            NoteReturn(track, LastStep.TimeNs - lastSeenNs);
        }

        if (LastStep.TimeNs > StartNs && _stepsAfterRun == 0 && (isNew || lastSeenNs <= StartNs))
        {
            _vehiclesInRun++;
        }

        if (Math.Max(_vehiclesInStep, _vehiclesInRun) > ScenarioLimits.Vehicles)
        {
            const int Limit = ScenarioLimits.Vehicles;
            throw Source.Text.Error(
                vehicle.Line,
                $"the trace has more than the limit of {Limit:N0} vehicles in one step or during the run.");
        }
    }

    private void NoteReturn(Track track, long silenceNs)
    {
        FirstRoundEndNs ??= _previousNs;
        if (track.Skips > track.Follows)
        {
            _longestSkipNs = Math.Max(_longestSkipNs, silenceNs);
        }
    }

    private void CheckSpan(double? startS)
    {
        InputText text = Source.Text;
        if (LastStep.Number == 0)
        {
            throw text.Error($"the file has no time steps. A trace is what sumo --fcd-output writes.");
        }

        long lastNs = LastStep.TimeNs;
        if (StartNs < _firstNs)
        {
            throw text.Error($"start_s {startS} is before the trace's first step, at {Seconds(_firstNs)} s.");
        }

        if (StartNs > lastNs)
        {
            throw text.Error($"start_s {startS} is after the trace's end: it covers {Seconds(_firstNs)} to {Seconds(lastNs)} s.");
        }

        if (EndNs > lastNs + CoastNs && _vehiclesInStep > 0)
        {
            throw text.Error(
                $"the run lasts until {Seconds(EndNs)} s, but the trace ends at {Seconds(lastNs)} s. From this start, duration_ms can be at most {(lastNs + CoastNs - StartNs) / 1e6}.");
        }
    }
}
