using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary><c>sweep.csv</c>: a row for each point. A figure that a point does not have, such as the latency of nothing, is empty.</summary>
internal static class SweepTable
{
    private static readonly Column[] Columns =
    [
        new("trials", summary => summary["trials"]),
        new("vehicles", summary => summary["vehicles"]),
        new("warnings_sent", summary => Warnings(summary, "sent")),
        .. From("warnings", "", "due", "delivered", "corrupt"),
        new("loss_rate", summary => IfAny(summary, "due")?["loss_rate"]),
        new("loss_ci95_low", summary => IfAny(summary, "due")?["loss_ci95"]![0]),
        new("loss_ci95_high", summary => IfAny(summary, "due")?["loss_ci95"]![1]),
        .. ((string[])["p50", "p99", "max", "mean"]).Select(name => new Column($"latency_{name}_ms", summary => IfAny(summary, "delivered")?["latency_ms"]![name])),
        .. Enum.GetValues<LossCause>().Where(cause => cause <= LossCause.Collision).Select(LostTo),
        .. From("interrupt", "", "pis_sent", "sis_sent", "silenced", "false_alarms"),
        .. From("background", "background_", "sent", "aborted"),
        .. From("background", "", "airtime_lost", "airtime_lost_to_true_interrupts", "airtime_lost_to_false_interrupts"),
        .. From("heartbeats", "", "channel_busy_ratio"),
        .. From("fault_cost", "", "added_loss_rate", "added_airtime_lost"),
        .. From("warnings", "", "scored_at"),
        new("digest", summary => summary["digest"]),
    ];

    public static string ToCsv(SweepResult sweep)
    {
        // A varied key such as trials already has its column.
        Column[] columns = [.. Columns.Where(column => !sweep.Keys.Contains(column.Name))];

        // These go last, so that the released columns keep their places.
        Column[] added =
        [
            .. From("forwarding", "forwarding_", "copies_sent", "airtime_ms", "delivered_first"),
            .. Enum.GetValues<LossCause>().Where(cause => cause > LossCause.Collision).Select(LostTo),
            .. From("warnings", "", "verdict"),
            new("loss_observed_ci95_low", summary => summary["warnings"]!["loss_observed_ci95"]?[0]),
            new("loss_observed_ci95_high", summary => summary["warnings"]!["loss_observed_ci95"]?[1]),
            .. PartColumns(sweep),
        ];
        IEnumerable<IEnumerable<string>> rows =
        [
            [
                .. sweep.Keys.Select(CsvText.Cell), .. columns.Select(column => column.Name), "expect_met", "folder",
                .. added.Select(column => CsvText.Cell(column.Name)), "expect_verdict",
            ],
            .. sweep.Points.Select(point => (string[])
            [
                .. point.Values.Select(ValueCell),
                .. columns.Select(column => column.Of(point.Summary)?.ToString() ?? ""),
                !point.HasBounds ? "" : point.Broken.Count == 0 ? "1" : "0",
                point.Folder,
                .. added.Select(column => column.Of(point.Summary)?.ToString() ?? ""),
                point.ExpectVerdict is { } verdict ? Spelling.Kebab(verdict) : "",
            ]),
        ];
        return string.Concat(rows.Select(row => string.Join(',', row) + "\n"));
    }

    /// <summary>A varied value. A negative number is no formula, and must stay a number.</summary>
    public static string ValueCell(string value) => SweepPairs.NumberOf(value) is null ? CsvText.Cell(value) : value;

    private static Column LostTo(LossCause cause)
    {
        string name = Summary.NameOf(cause);
        return new Column($"lost_{name}", summary => Warnings(summary, "lost_by_cause")[name] ?? 0);
    }

    // Points may use different parts, so a column is there if any point has its figure.
    private static IEnumerable<Column> PartColumns(SweepResult sweep) => sweep.Points
        .SelectMany(point => point.Summary["parts"]!.AsObject())
        .SelectMany(part => part.Value!.AsObject().Select(figure => (Part: part.Key, Figure: figure.Key)))
        .Distinct()
        .Select(
            name =>
                new Column($"parts.{name.Part}.{name.Figure}", summary => summary["parts"]![name.Part]?[name.Figure]));

    private static JsonNode Warnings(JsonObject summary, string name) => summary["warnings"]![name]!;

    private static JsonNode? IfAny(JsonObject summary, string count) => (long)Warnings(summary, count) > 0 ? summary["warnings"] : null;

    private static IEnumerable<Column> From(string section, string prefix, params string[] names) =>
        names.Select(name => new Column(prefix + name, summary => summary[section]?[name]));

    private sealed record Column(string Name, Func<JsonObject, JsonNode?> Of);
}
