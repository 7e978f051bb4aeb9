using System.Text;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting.Paper;

/// <summary>Writes a <see cref="Reproduction"/> as CSV, JSON and one page.</summary>
internal static class PaperFolder
{
    public const string ComparisonFile = "comparison.csv";
    public const string JsonFile = "comparison.json";

    public static void Write(Reproduction reproduction, string folder)
    {
        foreach ((string file, string text) in reproduction.Figures.Select(figure => (figure.File, Csv(figure))).Concat(
        [
            (ComparisonFile, Csv(reproduction.Claims)),
            (JsonFile, Summary.ToText(Json(reproduction))),
            (ReachSection.ScenarioFile, ReachSection.Yaml(reproduction.Effort)),
            (ResultFolder.ReportFile, PaperPage.Html(reproduction)),
        ]))
        {
            ResultFolder.WriteWhole(Path.Combine(folder, file), text);
        }
    }

    /// <summary>The comparison. An end that nothing bounds is null.</summary>
    public static JsonObject Json(Reproduction reproduction) => new()
    {
        ["format"] = Summary.Format,
        ["quick"] = reproduction.Effort.Quick,
        ["seed"] = reproduction.Effort.Seed,
        ["unresolved"] = new JsonArray([.. reproduction.Claims.Where(claim => claim.Verdict == ClaimVerdict.Unresolved).Select(claim => (JsonNode)claim.Id)]),
        ["paper_errors"] = Failures(reproduction, Subject.Paper),
        ["own_shortfalls"] = Failures(reproduction, Subject.V2xemu),
        ["rows"] = new JsonArray([.. reproduction.Claims.Select(claim => new JsonObject
        {
            ["id"] = claim.Id,
            ["quantity"] = claim.Text,
            ["unit"] = claim.Unit,
            ["paper"] = Finite(claim.Paper.Value),
            ["stated_by"] = StatedBy(claim),
            ["accepted"] = new JsonArray(Finite(claim.Paper.Low), Finite(claim.Paper.High)),
            ["ours"] = Finite(claim.Ours.Value),
            ["ci95"] = new JsonArray(Finite(claim.Ours.Low), Finite(claim.Ours.High)),
            ["method"] = Spelling.Snake(claim.Method.ToString()),
            ["verdict"] = Spelling.Kebab(claim.Verdict),
            ["about"] = About(claim),
        })]),
    };

    private static JsonArray Failures(Reproduction reproduction, Subject about) =>
        new([.. reproduction.With(about, ClaimVerdict.Fails).Select(claim => (JsonNode)claim.Id)]);

    private static string About(Claim claim) => claim.About == Subject.Paper ? "paper" : "v2xemu";

    private static string StatedBy(Claim claim) => claim.IsOwn ? "v2xemu" : "paper";

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private static string Csv(Figure figure)
    {
        var csv = new StringBuilder($"series,{figure.XColumn},{figure.YColumn},ci95_low,ci95_high\n");
        foreach (Series series in figure.Chart.Series)
        {
            foreach (ChartPoint point in series.Points)
            {
                object x = figure.Chart.X.Categories is { } names ? CsvText.Cell(names[(int)point.X]) : point.X;
                csv.AppendJoin(',', CsvText.Cell(series.Name), x, Finite(point.Y), Finite(point.Low), Finite(point.High)).Append('\n');
            }
        }

        return csv.ToString();
    }

    private static string Csv(IEnumerable<Claim> claims) =>
        "id,quantity,unit,paper,stated_by,accepted_low,accepted_high,ours,ci95_low,ci95_high,method,verdict,about\n"
        + string.Concat(claims.Select(claim => string.Join(
            ',',
            claim.Id,
            CsvText.Cell(claim.Text),
            claim.Unit,
            Finite(claim.Paper.Value),
            StatedBy(claim),
            Finite(claim.Paper.Low),
            Finite(claim.Paper.High),
            Finite(claim.Ours.Value),
            Finite(claim.Ours.Low),
            Finite(claim.Ours.High),
            Spelling.Snake(claim.Method.ToString()),
            Spelling.Kebab(claim.Verdict),
            About(claim)) + "\n"));
}
