using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Emulation.Analysis.Loss;

/// <summary>An estimate, and the search that led to it, as text and as JSON.</summary>
internal sealed class LossReport(LossEstimate estimate)
{
    /// <summary>The text lists this many degrees on each side of the best. The JSON has them all.</summary>
    private const int NearbyDegrees = 6;

    private readonly List<string> _lines = [];
    private readonly JsonObject _json = Describe(estimate);

    public static LossReport Of(LossEstimate estimate, double precision)
    {
        bool reached = estimate.Message.RelativeHalfWidth <= precision;
        var report = new LossReport(estimate);
        report._json["resolved"] = reached;
        report._lines.Add(Invariant($"{(reached ? "Reached" : "Unresolved: the trials ran out before")} a precision of ±{100 * precision:G3}%."));
        return report;
    }

    public static LossReport Of(RaceResult race)
    {
        var report = new LossReport(race.Best);
        int best = race.Best.Model.Degrees.MaxDegree;
        int[] rivals = [.. race.Unresolved.Select(rival => rival.Model.Degrees.MaxDegree)];
        report._json["best_degree"] = best;
        report._json["resolved"] = race.Resolved;
        report._json["unresolved_degrees"] = new JsonArray([.. rivals.Select(degree => (JsonNode)degree)]);
        report.AddTable(
            race.Candidates.Where(candidate => candidate.Trials > 0).Select(candidate =>
                (candidate, ReferenceEquals(candidate, race.Best) ? "best" : race.Unresolved.Contains(candidate) ? "unresolved" : "worse")),
            inText: candidate => Math.Abs(candidate.Model.Degrees.MaxDegree - best) <= NearbyDegrees);
        report._lines.Add(Invariant($"Best degree: {best}, of 1 to {race.Candidates.Count}."));
        if (!race.Resolved)
        {
            report._lines.Add($"Unresolved: it could not be told apart from {Ranges(rivals)}. Raise --trials.");
        }

        report.AddTheorem6(Invariant($"d* = {race.Best.Model.OptimalDegree:F2}"), "formula_degree", race.Best.Model.OptimalDegree);
        return report;
    }

    public static LossReport Of(CapacityResult capacity, double targetLoss)
    {
        var report = new LossReport(capacity.Best.Estimate);
        report._json["target_loss"] = targetLoss;
        report._json["max_k"] = capacity.Best.K;
        report._json["max_k_range"] = new JsonArray(capacity.AtLeast, capacity.AtMost);
        report._json["resolved"] = capacity.Resolved;
        report.AddTable(capacity.Steps.Select(step => (step.Estimate, !step.Resolved ? "unresolved" : step.Meets ? "meets" : "fails")));
        report._lines.Add(Invariant($"K* = {capacity.Best.K} for a loss of at most {targetLoss:0.###e0}."));
        if (!capacity.Resolved)
        {
            string range = capacity.AtMost is int most ? Invariant($"from {capacity.AtLeast} to {most}") : Invariant($"from {capacity.AtLeast} up");
            report._lines.Add($"Unresolved: the intervals allow any K* {range}. Raise --trials.");
        }

        double formula = capacity.Best.Estimate.Model.Theorems.SustainableSenders(targetLoss);
        report.AddTheorem6(Invariant($"K* = {formula:F2}"), "formula_max_k", formula);
        return report;
    }

    public static LossReport Of(DistributionResult search)
    {
        var report = new LossReport(search.Best);
        int regular = search.Regular.Model.Degrees.MaxDegree;
        report._json["verdict"] = JsonNamingPolicy.SnakeCaseLower.ConvertName(search.Verdict.ToString());
        report._json["resolved"] = search.Verdict != SearchVerdict.Unresolved;
        report._json["distributions_tried"] = search.Tried;
        report.AddTable(search.Challenger is null ? [(search.Regular, "regular")] : [(search.Regular, "regular"), (search.Challenger, "challenger")]);
        if (search.Challenger is not null)
        {
            report._lines.Add(Invariant($"The challenger is the best of {search.Tried} irregular distributions. Both rows come from fresh seeds."));
        }

        report._lines.Add(search switch
        {
            { Verdict: SearchVerdict.IrregularWins } => Invariant($"{DegreeText.Format(search.Best.Model.Degrees)} beats the best regular degree, {regular}."),
            { Verdict: SearchVerdict.NoneBeatsRegular } => Invariant($"None beats the best regular degree, {regular}."),
            { Challenger: null } => Invariant($"Unresolved: degree {regular} lost nothing, so nothing can be shown to beat it. Raise --trials or lower --max-degree."),
            _ => Invariant($"Unresolved: the challenger could not be told apart from degree {regular}. Raise --trials."),
        });
        return report;
    }

    public string Text()
    {
        CollisionModel model = estimate.Model;
        string[] summary =
        [
            Invariant($"{SchemeName(model)}, K = {model.K}, degree {DegreeText.Format(model.Degrees)}, window {model.WindowNs / 1e3} µs, packet {model.PacketNs / 1e3} µs"),
            Invariant($"  trials        {estimate.Trials:N0}"),
            $"  message loss  {Rate(estimate.Message, "messages")}",
            $"  global loss   {Rate(estimate.Global, "trials")}",
            .. model.Formula is double formula ? [$"  Theorem 5     {Number(formula)}"] : Array.Empty<string>(),
        ];
        return string.Join(Environment.NewLine, _lines.Count == 0 ? summary : [.. summary, "", .. _lines]);
    }

    public string Json(long seed)
    {
        _json["seed"] = seed;
        return _json.ToJsonString(new JsonSerializerOptions { WriteIndented = true });
    }

    private static JsonObject Describe(LossEstimate estimate)
    {
        var json = new JsonObject
        {
            ["scheme"] = SchemeName(estimate.Model),
            ["k"] = estimate.Model.K,
            ["degree"] = DegreeText.Format(estimate.Model.Degrees),
            ["window_us"] = estimate.Model.WindowNs / 1e3,
            ["packet_us"] = estimate.Model.PacketNs / 1e3,
            ["trials"] = estimate.Trials,
            ["lost"] = estimate.Message.Lost,
            ["loss_rate"] = estimate.Message.Rate,
            ["loss_standard_error"] = double.IsNaN(estimate.Message.StandardError) ? null : estimate.Message.StandardError,
            ["loss_ci95"] = new JsonArray(estimate.Message.Low, estimate.Message.High),
            ["global_loss_rate"] = estimate.Global.Rate,
            ["global_loss_ci95"] = new JsonArray(estimate.Global.Low, estimate.Global.High),
        };
        if (estimate.Model.Formula is double formula)
        {
            json["formula"] = formula;
        }

        return json;
    }

    private static string SchemeName(CollisionModel model) =>
        model.Scheme == AlohaScheme.Coded ? AlohaNames.Coded : AlohaNames.MultiReplica;

    private static string Number(double rate) => rate == 0 ? "0" : rate.ToString("0.000e0", CultureInfo.InvariantCulture);

    private static string Rate(RateEstimate rate, string unit) => rate.Lost == 0
        ? $"none; below {Number(rate.High)} (95% interval)"
        : Invariant($"{Number(rate.Rate),-9} 95% interval {Number(rate.Low)} to {Number(rate.High)}  ({unit}: {rate.Lost:N0})");

    /// <summary>Ascending numbers with runs joined: 3, 5 to 9.</summary>
    private static string Ranges(int[] numbers) => string.Join(", ", numbers.Index()
        .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(run => run.Count() == 1 ? Invariant($"{run.First()}") : Invariant($"{run.First()} to {run.Last()}")));

    private void AddTheorem6(string text, string key, double value)
    {
        if (estimate.Model.Scheme == AlohaScheme.MultiReplica)
        {
            _lines.Add($"Theorem 6 gives {text}.");
            _json[key] = value;
        }
    }

    private void AddTable(IEnumerable<(LossEstimate Estimate, string Status)> rows, Func<LossEstimate, bool>? inText = null)
    {
        var array = new JsonArray();
        _json["candidates"] = array;
        _lines.Add($"{"K",6} {"trials",14}  {"loss",-9} {"95% interval",-22} {"status",-11} degree");
        foreach ((LossEstimate row, string status) in rows)
        {
            JsonObject json = Describe(row);
            json["status"] = status;
            array.Add((JsonNode)json);
            if (inText?.Invoke(row) == false)
            {
                continue;
            }

            string interval = $"{Number(row.Message.Low)} to {Number(row.Message.High)}";
            _lines.Add(Invariant($"{row.Model.K,6} {row.Trials,14:N0}  {Number(row.Message.Rate),-9} {interval,-22} {status,-11} {DegreeText.Format(row.Model.Degrees)}"));
        }

        _lines.Add("");
    }
}
