using Emulation.Core.Scenarios;

namespace Emulation.World;

/// <summary>
/// A vehicle in one step. X and Y are metres or degrees; speed and angle are NaN where the trace has none. The id
/// is kept apart, since millions of these are stored and a reference in each would slow the collector.
/// </summary>
internal readonly record struct Sighting(double X, double Y, double SpeedMps, double AngleDeg, long Line);

/// <summary>SUMO floating-car data, as a sequence of times each of which may come with a vehicle.</summary>
internal abstract class TraceReader(InputText text) : IDisposable
{
    private bool _hasTime;
    private long _records;

    public long TimeNs { get; private set; }

    /// <summary>The vehicle just read, or null for the mere start of a step.</summary>
    public Sighting? Vehicle { get; protected set; }

    public string VehicleId { get; private set; } = "";

    /// <summary>Whether the file itself says that x and y are degrees (true) or metres (false).</summary>
    public bool? DeclaresDegrees { get; protected init; }

    /// <summary>Whether a time at which nobody is on the road may have no step.</summary>
    public bool OmitsEmptySteps { get; protected init; }

    /// <summary>Whether the record just read showed that all the vehicles before it were persons.</summary>
    public bool EarlierWerePersons { get; protected set; }

    /// <summary>A caution, if some of the vehicles may have been persons.</summary>
    public virtual string? DoubtAboutPersons => null;

    /// <summary>What to tell a user in whose trace no vehicle was found.</summary>
    public virtual string WhyNoVehicles => "Persons and containers do not count.";

    /// <summary>The positions read so far, including the impossible ones.</summary>
    public long Positions { get; private set; }

    /// <summary>The positions that were skipped.</summary>
    public Finding Impossible { get; } = new(text);

    public bool IsCheckedFarEnough => _records >= CheckedRecords;

    /// <summary>How a user makes this kind of file say what its coordinates are.</summary>
    public abstract string HowToDeclareUnits { get; }

    public InputText Text => text;

    /// <summary>How many steps and vehicles are read whatever the run needs.</summary>
    protected abstract int CheckedRecords { get; }

    protected NumberReader Numbers { get; } = new(text);

    public static TraceReader For(InputText text) => XmlElements.IsXml(text) ? new XmlTraceReader(text) : new CsvTraceReader(text);

    public bool Next()
    {
        _records++;
        return ReadNext();
    }

    public abstract void Dispose();

    protected abstract bool ReadNext();

    protected string? LastRead() => _hasTime ? FormattableString.Invariant($"in the step at {TimeNs / 1e9} s") : null;

    protected void ReadTime(ReadOnlySpan<char> cell, long line)
    {
        long timeNs = Numbers.TimeNs(cell, line);
        if (_hasTime && timeNs < TimeNs)
        {
            throw text.Error(line, $"time goes back from {TimeNs / 1e9} s to {timeNs / 1e9} s. Sort the trace by time.");
        }

        (TimeNs, _hasTime) = (timeNs, true);
    }

    /// <summary>
    /// Null if the position is impossible, as is the −2³⁰ that SUMO writes for a vehicle that it cannot place.
    /// </summary>
    protected Sighting? ReadVehicle(
        string? id,
        ReadOnlySpan<char> x,
        ReadOnlySpan<char> y,
        ReadOnlySpan<char> speed,
        ReadOnlySpan<char> angle,
        long line)
    {
        Positions++;
        VehicleId = ReadId(id, line);
        Sighting seen = new(
            Numbers.NumberOrNaN(x, "x", line),
            Numbers.NumberOrNaN(y, "y", line),
            Numbers.Optional(speed, "speed", line),
            Numbers.Optional(angle, "angle", line),
            line);
        return IsPossible(seen.X, x, "x", line) && IsPossible(seen.Y, y, "y", line) ? seen : null;
    }

    private bool IsPossible(double coordinate, ReadOnlySpan<char> cell, string name, long line)
    {
        if (Math.Abs(coordinate) <= ScenarioLimits.DistanceM)
        {
            return true;
        }

        if (double.IsNaN(coordinate))
        {
            Impossible.Add(line, $"{name} {InputText.Quote(cell)} is not a number.");
        }
        else
        {
            Impossible.Add(
                line, $"{name} {InputText.Quote(cell)} is beyond the limit of ±{ScenarioLimits.DistanceM:N0}.");
        }

        return false;
    }

    // A non-breaking space looks like a space, so the user would type one.
    private string ReadId(string? cell, long line) => cell?.TrimEnd('\0').Trim().Replace('\u00A0', ' ') switch
    {
        null or "" => throw text.Error(line, $"a vehicle has no id."),
        { Length: > ScenarioLimits.IdLength } =>
            throw text.Error(line, $"the id {InputText.Quote(cell)} is longer than the limit of {ScenarioLimits.IdLength} characters."),
        var id when text.GuessedCodePage && WesternFallback.Garbled().IsMatch(id) =>
            throw text.Error(line, $"the id {InputText.Quote(id)} is in a code page that the file does not name. Save it as UTF-8."),
        var id => id,
    };
}
