using System.Text;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Which tables a run writes beside <c>trials.csv</c>.</summary>
internal enum Tables
{
    All,

    /// <summary>Only the lost deliveries.</summary>
    Lost,
    None,
}

/// <summary>Streams a run's CSV tables, a trial at a time.</summary>
internal sealed class ResultTables : IDisposable
{
    public const string Deliveries = "deliveries.csv";
    public const string Vehicles = "vehicles.csv";
    public const string Trials = "trials.csv";

    private const string TrialsHeader = "trial,due,lost,warnings_sent,mean_latency_ms,max_latency_ms";

    private static readonly string[] Causes = Array.ConvertAll(Enum.GetValues<LossCause>(), Summary.NameOf);

    private readonly Tables _tables;
    private readonly StreamWriter _trials;
    private readonly StreamWriter? _deliveries;
    private readonly StreamWriter? _vehicles;
    private readonly StringBuilder _row = new();
    private readonly string[] _ids;
    private readonly string[] _places;

    public ResultTables(string folder, Study study, Tables tables)
    {
        _tables = tables;
        _ids = [.. study.Road.Ids.Select(CsvText.Cell)];
        _places = [.. Enumerable.Range(0, _ids.Length).Select(vehicle => study.Road.PoseAt(vehicle, 0)).Select(pose => $"{pose.XM:0.###},{pose.YM:0.###}")];
        _trials = Open(Path.Combine(folder, Trials), TrialsHeader);

        // A table of an earlier, shorter run must not pass for this one's.
        if (tables != Tables.All)
        {
            File.Delete(Path.Combine(folder, Vehicles));
        }

        if (tables == Tables.None)
        {
            File.Delete(Path.Combine(folder, Deliveries));
        }
        else
        {
            const string Header = "trial,sender,receiver,distance_m,delivered,latency_ms,cause,generated_ms,via";
            _deliveries = Open(Path.Combine(folder, Deliveries), Header);
        }

        if (tables == Tables.All)
        {
            _vehicles = Open(Path.Combine(folder, Vehicles), "trial,id,x_m,y_m,role,heard,silenced_at_ms,relayed_at_ms");
        }
    }

    /// <summary>A folder of an earlier release may hold a table of that name that its user made.</summary>
    public static void RequireNoForeignTable(string folder)
    {
        string path = Path.Combine(folder, Trials);
        if (File.Exists(path) && File.ReadLines(path).FirstOrDefault() is { } header && header != TrialsHeader)
        {
            throw new BadInputException(
                $"{TerminalText.Safe(path)} was not written by v2xemu, and would be replaced. Move it.");
        }
    }

    public void Add(TrialResult result)
    {
        AddTrial(result);
        if (_deliveries is not null)
        {
            AddDeliveries(result, _deliveries);
        }

        if (_vehicles is not null)
        {
            AddVehicles(result, _vehicles);
        }
    }

    public void Dispose()
    {
        using (_trials)
        using (_vehicles)
        {
            _deliveries?.Dispose();
        }
    }

    private void AddTrial(TrialResult result)
    {
        var totals = TrialTotals.Of(result);
        _row.Append($"{result.Trial},{totals.Due},{totals.Lost},{result.Counts[Counter.WarningsSent]},");
        AppendMs(totals.Delivered > 0 ? totals.LatencySumNs / totals.Delivered : Units.Never).Append(',');
        AppendMs(totals.Delivered > 0 ? totals.MaxLatencyNs : Units.Never);
        EndRow(_trials);
    }

    private void AddDeliveries(TrialResult result, StreamWriter table)
    {
        PlannedWarning? current = null;
        string trialAndSender = "";
        string generated = "";
        foreach ((PlannedWarning warning, PairOutcome pair) in result.Deliveries())
        {
            if (pair.Cause is null && _tables == Tables.Lost)
            {
                continue;
            }

            if (warning != current)
            {
                current = warning;
                trialAndSender = $"{result.Trial},{_ids[warning.Sender]},";
                generated = $",{warning.AtNs / 1_000_000m:0.######},";
            }

            long distanceCm = (long)Math.Round(pair.DistanceM * 100.0);
            _row.Append(trialAndSender).Append(_ids[pair.Receiver]).Append(',');
            AppendFixed(distanceCm / 100, distanceCm % 100, digits: 2);
            if (pair.Cause is { } cause)
            {
                _row.Append(",0,,").Append(Causes[(int)cause]);
            }
            else
            {
                _row.Append(",1,");
                AppendMs(pair.LatencyNs).Append(',');
            }

            _row.Append(generated).Append(pair.Via is { } via ? _ids[via] : null);
            EndRow(table);
        }
    }

    private void AddVehicles(TrialResult result, StreamWriter table)
    {
        HashSet<int> senders =
            [.. result.Stretches().SelectMany(stretch => stretch.Warnings).Select(warning => warning.Sender)];
        foreach ((int vehicle, _, InterruptKind? heard, long silencedAtNs, long relayedAtNs) in result.Vehicles)
        {
            _row.Append(result.Trial).Append(',').Append(_ids[vehicle]).Append(',').Append(_places[vehicle])
                .Append(senders.Contains(vehicle) ? ",sender," : relayedAtNs < Units.Never ? ",relay," : ",other,")
                .Append(heard switch { InterruptKind.Pis => "pis,", InterruptKind.Sis => "sis,", _ => "none," });
            AppendMs(silencedAtNs).Append(',');
            AppendMs(relayedAtNs);
            EndRow(table);
        }
    }

    private static StreamWriter Open(string path, string header)
    {
        var writer = new StreamWriter(path, append: false, new UTF8Encoding(false), bufferSize: 1 << 16);
        writer.Write(header + "\n");
        return writer;
    }

    private StringBuilder AppendMs(long timeNs) =>
        timeNs >= Units.Never ? _row : AppendFixed(timeNs / 1_000_000, timeNs % 1_000_000, digits: 6);

    // Whole numbers are formatted several times faster than doubles, and a study writes millions of them.
    private StringBuilder AppendFixed(long whole, long fraction, int digits)
    {
        _row.Append(whole);
        if (fraction == 0)
        {
            return _row;
        }

        Span<char> decimals = stackalloc char[digits];
        for (int place = digits - 1; place >= 0; place--)
        {
            decimals[place] = (char)('0' + (fraction % 10));
            fraction /= 10;
        }

        return _row.Append('.').Append(decimals.TrimEnd('0'));
    }

    private void EndRow(StreamWriter table)
    {
        table.Write(_row.Append('\n'));
        _row.Clear();
    }
}
