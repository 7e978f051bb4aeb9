using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>Works out who warns when in one trial, a block at a time. Any thread may ask for any block.</summary>
internal sealed class WarningPlanner
{
    private readonly Study _study;
    private readonly int _trial;
    private readonly RandomEmergenciesSpec _atRandom;
    private readonly long _lastRandomNs;
    private readonly List<PlannedWarning> _scheduled = [];

    public WarningPlanner(Study study, int trial)
    {
        Scenario scenario = study.Scenario;
        _study = study;
        _trial = trial;
        _atRandom = scenario.RandomEmergencies;
        _lastRandomNs = scenario.DurationNs() - Units.MsToNs(scenario.Warnings.DeadlineMs);
        for (int index = 0; index < scenario.Emergencies.Count; index++)
        {
            AddScheduled(scenario.Emergencies[index], index);
        }

        _scheduled.Sort();
    }

    public WarningBlock FirstBlock()
    {
        var start = new Cursor { Random = Stream(-1) };
        DrawNextTime(ref start);
        return BlockFrom(start);
    }

    private RandomStream Stream(long entity) =>
        RandomStream.For(_study.Scenario.Seed, _trial, entity, Purpose.Emergencies);

    private void AddScheduled(EmergencySpec emergency, int index)
    {
        long atNs = Units.MsToNs(emergency.AtMs);
        long spreadNs = Units.MsToNs(emergency.SpreadMs);
        RandomStream random = Stream(index);
        foreach (int sender in Senders.Of(_study, emergency))
        {
            _scheduled.Add(new(sender, atNs + random.NextBelow(spreadNs + 1)));
        }
    }

    private WarningBlock BlockFrom(Cursor cursor)
    {
        var drawn = new List<PlannedWarning>();
        long lastUs = -1;
        long nextNs = NextNs(cursor);
        while (nextNs < Units.Never && (drawn.Count < WarningBlock.Size || nextNs / 1000 == lastUs))
        {
            lastUs = nextNs / 1000;
            DrawNext(ref cursor, drawn);
            nextNs = NextNs(cursor);
        }

        // One vehicle in two emergencies of the same microsecond has one warning to send.
        drawn.Sort();
        PlannedWarning[] warnings = [.. drawn.DistinctBy(warning => (warning.Sender, warning.AtNs / 1000))];
        if (nextNs >= Units.Never)
        {
            return new(warnings, cursor.FirstIndex);
        }

        Cursor next = cursor with { FirstIndex = cursor.FirstIndex + warnings.Length };
        return new(warnings, cursor.FirstIndex, untilNs: nextNs / 1000 * 1000, planNext: () => BlockFrom(next));
    }

    private long NextNs(in Cursor cursor) => Math.Min(NextScheduledNs(cursor), NextRandomNs(cursor));

    private long NextScheduledNs(in Cursor cursor) =>
        cursor.Scheduled < _scheduled.Count ? _scheduled[cursor.Scheduled].AtNs : Units.Never;

    private long NextRandomNs(in Cursor cursor) =>
        cursor.RandomNs <= _lastRandomNs ? (long)cursor.RandomNs : Units.Never;

    private void DrawNext(ref Cursor cursor, List<PlannedWarning> drawn)
    {
        long randomNs = NextRandomNs(cursor);
        if (NextScheduledNs(cursor) <= randomNs)
        {
            drawn.Add(_scheduled[cursor.Scheduled++]);
            return;
        }

        List<int> present = Senders.PresentAt(_study.Road, randomNs);
        if (present.Count > 0)
        {
            int centre = present[(int)cursor.Random.NextBelow(present.Count)];
            foreach (int sender in Senders.Nearest(_study.Road, centre, present, randomNs, _atRandom.Count))
            {
                drawn.Add(new(sender, randomNs));
            }
        }

        DrawNextTime(ref cursor);
    }

    private void DrawNextTime(ref Cursor cursor) => cursor.RandomNs +=
        _atRandom.RateHz > 0 ? cursor.Random.NextExponential() * 1e9 / _atRandom.RateHz : double.PositiveInfinity;

    /// <summary>All that is needed to plan a block: how far each kind of emergency has got.</summary>
    private struct Cursor
    {
        public int FirstIndex;
        public int Scheduled;
        public RandomStream Random;
        public double RandomNs;
    }
}
