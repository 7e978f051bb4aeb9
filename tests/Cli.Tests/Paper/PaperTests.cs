using System.Globalization;
using System.Text.Json.Nodes;
using Emulation.Analysis.Formulas;
using Emulation.Reporting;
using Emulation.Reporting.Paper;

namespace Emulation.Cli.Tests;

public sealed class PaperTests : IDisposable
{
    private static readonly Effort Quick = new(true, 1, 2, CancellationToken.None);

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData(80, 120, "Holds", "Unresolved")]
    [InlineData(80, 100, "Holds", "Holds")]
    [InlineData(70, 90, "Unresolved", "Holds")]
    [InlineData(10, 74, "Fails", "Holds")]
    [InlineData(101, 130, "Unresolved", "Fails")]
    [InlineData(126, double.PositiveInfinity, "Fails", "Fails")]
    [InlineData(0, double.NaN, "Unresolved", "Unresolved")]
    public void A_verdict_needs_the_whole_interval(double low, double high, string about100, string atMost100)
    {
        string Verdict(Stated paper) => new Claim("id", "text", paper, new(low, low, high), Method.Samples).Verdict.ToString();
        Assert.Equal((about100, atMost100), (Verdict(Stated.About(100)), Verdict(Stated.AtMost(100))));
    }

    [Fact]
    public void A_mean_has_Students_interval() => Assert.Equal(3 + (2.776445 * Math.Sqrt(0.5)), Measured.Mean([1, 2, 3, 4, 5]).High, 1e-5);

    [Fact]
    public void A_crossing_is_found_between_points_two_decibels_apart_and_never_extrapolated()
    {
        ChartPoint[] curve = [.. new[] { -32, -30, -28 }.Select(db => (db, rate: new NeymanPearson().MissRate(db))).Select(p => new ChartPoint(p.db, p.rate, p.rate / 2, p.rate * 2))];
        Measured crossing = MissRateSection.Crossing(curve, 1e-6);
        Assert.Equal(-29.47, crossing.Value, 0.01);
        Assert.InRange(crossing.Value - crossing.Low, 0.05, 0.2);
        Assert.InRange(crossing.High - crossing.Value, 0.05, 0.2);
        Assert.Equal(Measured.Unknown, MissRateSection.Crossing(curve[..2], 1e-6));
    }

    [Fact]
    public void The_files_and_the_text_agree_and_name_what_is_unresolved()
    {
        Section waiting = new AccessSections(Quick).Waiting() with { Title = "Waiting" };
        Claim open = new("open", "K, not found", Stated.About(120), Measured.Unknown, Method.CollisionModel);
        var reproduction = new Reproduction(Quick, [waiting, new("", [], [open])]);
        PaperFolder.Write(reproduction, _tool.Folder);

        JsonNode json = JsonNode.Parse(_tool.Read("comparison.json"))!;
        Assert.Equal(["fails", "fails", "holds", "unresolved"], json["rows"]!.AsArray().Select(row => (string?)row!["verdict"]));
        Assert.Equal("[\"open\"]", json["unresolved"]!.ToJsonString());
        Assert.EndsWith("open,\"K, not found\",,120,paper,90,150,,,,collision_model,unresolved,paper\n", _tool.Read("comparison.csv"));
        Assert.EndsWith("1 hold, 2 fail, 1 unresolved.\nNot resolved by --quick:\n  K, not found\n", PaperPage.Text(reproduction));
        Assert.Contains("href=\"./waiting-for-the-sis.csv\"", _tool.Read("report.html"));

        // A separate C++ program gives 1.51e-3, and a quick point has a standard error under 10%.
        double loss = (double)json["rows"]![1]!["ours"]!;
        Assert.Equal(1.51e-3, loss, 0.4 * 1.51e-3);
        Assert.Contains(FormattableString.Invariant($"\"K = 120, coded, d = 4\",1,{loss},"), _tool.Read("waiting-for-the-sis.csv"));
    }

    [Fact]
    public void The_papers_errors_are_kept_apart_from_our_shortfalls()
    {
        // Who stated a value does not say whose work missed it.
        var missed = new Claim("", "", Stated.AtMost(1), Measured.Exact(2), Method.Samples);
        Claim[] claims =
        [
            missed with { Id = "theirs", Text = "Their detector", IsOwn = true },
            missed with { Id = "ours", Text = "Our detector", About = Subject.V2xemu },
            missed with { Id = "fine", Text = "Our wait", About = Subject.V2xemu, Ours = Measured.Exact(0) },
        ];
        var reproduction = new Reproduction(Quick, [new("", [], claims)]);

        JsonObject json = PaperFolder.Json(reproduction);

        Assert.Equal("[\"theirs\"]", json["paper_errors"]!.ToJsonString());
        Assert.Equal("[\"ours\"]", json["own_shortfalls"]!.ToJsonString());
        Assert.Contains(
            "0 hold, 1 fail, 0 unresolved.\nThe paper's errors:\n  Their detector\n", PaperPage.Text(reproduction));
        Assert.Contains(
            "1 hold, 1 fail, 0 unresolved.\nOur own shortfalls:\n  Our detector\n", PaperPage.Text(reproduction));
        Assert.Contains("data-key=\"v2xemu.fails\">1<", PaperPage.Html(reproduction));
    }

    [Theory]
    [InlineData(0, 4000, 17_000)]
    [InlineData(50, 1200, 3000)]
    public void The_reach_scenario_runs_on_its_own_and_shows_the_pile_up(int jitterUs, double leastM, double mostM)
    {
        _tool.Write("reach.yaml", ReachSection.Yaml(Quick));
        _tool.Run("run", "reach.yaml", "--trials", "1", "--set", $"interrupt.relay_jitter_us={jitterUs}", "--out", "out").Expect(0);
        double reachM = File.ReadLines(_tool.PathOf("out/vehicles.csv")).Select(line => line.Split(',')).Where(row => row[5] == "sis").Max(row => double.Parse(row[2], CultureInfo.InvariantCulture));
        Assert.InRange(reachM, leastM, mostM);
    }

    [Fact]
    public void A_folder_in_use_is_refused_before_any_work()
    {
        _tool.Write("out/report.html", "mine");
        ToolResult result = _tool.Run("paper", "--out", "out").Expect(2);
        Assert.StartsWith("out is not empty", result.Stderr);
        Assert.Equal("mine", _tool.Read("out/report.html"));
    }
}
