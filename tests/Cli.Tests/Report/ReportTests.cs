using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Emulation.Reporting;

namespace Emulation.Cli.Tests;

public sealed class ReportTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Slider = "figure.map input";
    private const string Lossy = """
        fidelity: packet
        trials: 6
        vehicles: {highway: {count: 300, length_m: 3000}}
        heartbeats: {rate_hz: 10}
        emergencies: [{at_ms: 5, count: 12}]
        faults: [{kind: ignore-interrupt, share: 0.9}]
        expect: {max_loss_rate: 1e-4}
        """;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [BrowserFact]
    public async Task Its_figures_are_those_of_the_summary()
    {
        JsonNode summary = await _tool.RunScenario(Lossy), warnings = summary["warnings"]!;
        await using OpenPage report = await Open();
        await report.AssertSound();

        string[][] tiles = await report.Ask<string[][]>("[...document.querySelectorAll('[data-key]')].map(tile => [tile.dataset.key, tile.textContent])");
        Assert.Equal(18, tiles.Length);
        foreach (string[] tile in tiles)
        {
            // Counts are exact, and the rest is rounded to two or three digits.
            double expected = (double)tile[0].Split('.').Aggregate(summary, (node, name) => node[name]!)!;
            Assert.Equal(expected, NumberIn(tile[1]), double.IsInteger(expected) ? 0 : expected * 0.05);
        }

        Assert.Contains($"The target of 1e-4 is {warnings["verdict"]}", (await report.TextsOf("main > .verdict:first-of-type strong")).Single());
        Assert.Equal(10, (await report.TextsOf("dd")).Count(note => note == "summed over 6 trials"));
        Assert.Contains("not met", await report.TextsOf("td.bad"));
        JsonNode[] figures = [.. JsonNode.Parse((await report.TextsOf("#data")).Single())!.AsArray()!];
        string[] titles = await report.TextsOf("figure h3");
        JsonArray PointsOf(string title) => figures[Array.IndexOf(titles, title)]["series"]![0]!["points"]!.AsArray();
        Assert.Equal(
            warnings["loss_by_distance"]!.AsArray().Select(bin => ((double)bin!["loss_rate"]!, (double)bin["loss_ci95"]![0]!, (double)bin["loss_ci95"]![1]!)),
            PointsOf("Loss by distance").Select(point => ((double)point![1]!, (double)point[2]!, (double)point[3]!)));
        Assert.Equal((double)warnings["loss_rate"]!, (double)PointsOf("Deliveries still missing")[^1]![1]!);
        Assert.Equal(1 - (double)warnings["loss_rate"]!, PointsOf("Latency distribution").Sum(point => (double)point![1]!), 1e-9);
        Assert.Contains(await report.TextsOf("figure.bars text"), text => text.StartsWith($"{(long)warnings["lost_by_cause"]!["unsilenced_traffic"]!:N0} (", StringComparison.Ordinal));
    }

    [BrowserFact]
    public async Task The_map_draws_the_way_of_each_forwarded_copy()
    {
        await _tool.RunScenario("""
            fidelity: packet
            vehicles: {highway: {count: 40, length_m: 400}}
            forwarding: {hops: 1}
            emergencies: [{at_ms: 5, vehicles: [v20]}]
            faults: [{kind: block-link, vehicles: [v20], peers: [v3, v19, v21, v30]}]
            """);
        string[][] forwarded = [.. _tool.Rows("deliveries.csv").Where(row => row[8] != "")];
        await using OpenPage report = await Open();
        await report.AssertSound();
        await report.Set(Slider, 10_000);

        Assert.Equal(4, forwarded.Length);
        Assert.Equal(
            4, await report.Ask<int>("document.querySelector('path.ways').getAttribute('d').split('M').length - 1"));
        Assert.Contains(
            await report.TextsOf("figure.timeline text"), text => text.Contains(" via v", StringComparison.Ordinal));
    }

    [BrowserFact]
    public async Task The_map_and_the_timeline_follow_the_tables()
    {
        await _tool.RunScenario("{fidelity: packet, vehicles: {highway: {count: 400, length_m: 6000}}, emergencies: [{at_ms: 5, count: 20}]}");
        (string[][] vehicles, string[][] deliveries) = (_tool.Rows("vehicles.csv"), _tool.Rows("deliveries.csv"));
        await using OpenPage report = await Open();
        await report.Set("figure.map select", "Whole map");

        var pictures = new HashSet<string>();
        foreach (int timeUs in (int[])[0, 600, 1100, 3000, 10_000])
        {
            await report.Set(Slider, timeUs);
            pictures.Add(await report.Ask<string>("[...document.querySelectorAll('[data-layer]')].map(layer => layer.getAttribute('d')).join('|')"));
            bool By(string ms, double offsetMs) => ms != "" && NumberIn(ms) + offsetMs <= (timeUs / 1e3) + 1e-9;
            HashSet<string> warned = [.. deliveries.Where(row => By(row[5], 0)).Select(row => row[2])];
            Assert.Equal(vehicles.Count(row => !By(row[6], -5) && !warned.Contains(row[1])), await Drawn(report, "Not reached"));
            Assert.Equal(deliveries.GroupBy(row => row[2]).Count(rows => rows.All(row => By(row[5], 0))), await Drawn(report, "Has all"));
        }

        Assert.Equal(5, pictures.Count);
        string receiver = (await report.TextsOf("figure.timeline h3")).Single().Split(' ')[1];
        string[] labels = await report.TextsOf("figure.timeline text");
        Assert.All(deliveries.Where(row => row[2] == receiver), row => Assert.Equal(NumberIn(row[5]), NumberIn(labels[Array.IndexOf(labels, row[1]) + 1]), 0.00051));
        Assert.Equal(4 * deliveries.Count(row => row[2] == receiver), (await report.TextsOf(".replica")).Length);
        await report.Set("figure.timeline select", 4);
        Assert.InRange((await report.TextsOf(".replica")).Length, 1, 40);
        await report.AssertSound();
    }

    [BrowserFact]
    public async Task Ids_stay_text_on_the_page_in_tips_and_in_exported_charts()
    {
        const string Closing = "</script><script>alert(2)</script><!--";
        await _tool.RunScenario($$"""
            fidelity: packet
            vehicles: {list: [{id: "{{Closing}}", x_m: 0}, {id: "{{SmallRun.Markup}}", x_m: 50}, {id: "\e&amp;'", x_m: 100}]}
            emergencies: [{vehicles: ["{{Closing}}", "\e&amp;'"]}]
            faults: [{kind: deaf, vehicles: ["{{SmallRun.Markup}}"]}]
            """);
        await using OpenPage report = await Open();

        Assert.Equal($"What {SmallRun.Markup} received", (await report.TextsOf("figure.timeline h3")).Single());
        Assert.Contains(SmallRun.Markup, await report.TextsOf("td"));
        Assert.Contains(Closing, await report.TextsOf("figure.timeline text"));
        decimal[] cross = await report.Ask<decimal[]>("(box => [box.x + box.width / 2, box.y + box.height / 2])(document.querySelector('[data-layer^=Missed]').getBoundingClientRect())");
        await report.Page.Mouse.MoveAsync(cross[0], cross[1]);
        Assert.StartsWith($"{SmallRun.Markup} at (50", (await report.TextsOf(".tip:not([hidden])")).Single());
        Assert.Empty(await report.TextsOf("img"));
        Assert.Equal(2, (await report.TextsOf("script")).Length);

        string[] tables = await report.SavedBy(".csv");
        Assert.Equal((await report.TextsOf("figure")).Length, tables.Length);
        Assert.Contains($"\n{SmallRun.Markup},50,", tables[0]);
        Assert.Contains($"\narrival,replica,{Closing},", tables[1]);

        string[] exported = await report.SavedBy(".export");
        XNamespace svg = "http://www.w3.org/2000/svg";
        XElement[] charts = [.. exported.Select(text => XDocument.Parse(text).Root!)];
        Assert.Equal(await report.TextsOf("figure h3"), charts.Select(chart => chart.Element(svg + "title")!.Value));
        Assert.Contains(charts[1].Descendants(svg + "text"), text => text.Value.StartsWith(Closing[..20], StringComparison.Ordinal));
        await report.AssertSound();
    }

    [BrowserFact]
    public async Task The_policy_stops_a_script_that_is_not_the_pages_own()
    {
        _tool.Write("out/report.html", new HtmlPage("Title").ToHtml().Replace("<main>", "<main><script>document.title = 'ran'</script>", StringComparison.Ordinal));
        await using OpenPage report = await Open();
        Assert.Equal("Title", await report.Ask<string>("document.title"));
        Assert.NotEmpty(report.Complaints);
    }

    [BrowserFact]
    public async Task A_logarithmic_axis_puts_zero_below_every_other_value()
    {
        ChartPoint[] points = [new(1, 0, 0, 1e-3), new(2, 1e-9), new(3, 1e-6), new(4, 1e-3), new(5, double.NaN)];
        _tool.Write("out/report.html", new HtmlPage("Title").Figures(
            new Chart("Zeros", new("x"), new("y", Log: true), [new("a", points, SeriesStyle.Line)]), new Chart("Empty", new("x", Log: true), new("y", Log: true), [])).ToHtml());
        await using OpenPage report = await Open();

        string line = await report.Ask<string>("document.querySelector('.plot svg svg path').getAttribute('d')");
        double[] y = [.. line[1..].Split('L', 'M').Select(corner => NumberIn(corner.Split(',')[1]))];
        Assert.Equal(4, y.Length);
        Assert.True(y[0] > y[1] + 10);
        Assert.Equal(y[1] - y[2], y[2] - y[3], 0.2);
        await report.AssertSound();
    }

    [BrowserFact]
    public async Task A_chart_has_whole_ticks_both_intervals_and_its_data_as_csv()
    {
        string[] names = ["=1+1", " @a,\"b\"", "'c;\nd"];
        ChartPoint[] points = [new(3, 1e-3, 1e-4, 0.1) { Observed = (5e-4, 2e-3) }, new(4, 0, 0, 0.1), new(-1, 0.5)];
        Series[] series = [new(names[0], points), .. names[1..].Select(name => new Series(name, [new(3, 1)]))];
        var axis = new Axis("Replicas") { Column = "-d" };
        var chart = new Chart("Loss", axis, new("y", Log: true), series) { Intervals = IntervalStyle.Guaranteed };
        _tool.Write("out/report.html", new HtmlPage("Title").Figures(chart).ToHtml());
        await using OpenPage report = await Open();

        string[] ticks = await report.TextsOf("text[text-anchor=middle]");
        Assert.Equal(["−1", "0", "1", "2", "3", "4", "Replicas", "y"], ticks);

        // The first of each kind is the legend's. The band spans three decades, and the whisker a factor of four.
        Task<double[]> Of(string kind) =>
            report.Ask<double[]>($"[...document.querySelectorAll('.{kind}')].map(node => node.getBBox().height)");
        double[] bands = await Of("guaranteed");
        double[] whiskers = await Of("whisker");
        Assert.Equal((3, 2), (bands.Length, whiskers.Length));
        Assert.Equal(Math.Log10(4) / 3, whiskers[1] / bands[1], 0.005);

        string[] cells = [.. names.Select(CsvText.Cell)];
        string[] rows =
        [
            "series,'-d,y,ci95_low,ci95_high,observed_ci95_low,observed_ci95_high",
            "'=1+1,3,0.001,0.0001,0.1,0.0005,0.002", "'=1+1,4,0,0,0.1,,", "'=1+1,-1,0.5,,,,",
            $"{cells[1]},3,1,,,,", $"{cells[2]},3,1,,,,", "",
        ];
        Assert.Equal(string.Join('\n', rows), (await report.SavedBy(".csv")).Single());
        await report.AssertSound();
    }

    [BrowserTheory]
    [InlineData("vehicles: {highway: {count: 1}}", "No warning was due")]
    [InlineData("faults: [{kind: false-interrupt, x_m: 900, y_m: 0}]", "Jammer or false interrupter (1)")]
    [InlineData("access: {scheme: 802.11bd}, heartbeats: {rate_hz: 10}, emergencies: [{count: 10}]", "Reception of heartbeats")]
    [InlineData("emergencies: [{count: 2}], faults: [{kind: crash}]", "nothing was delivered")]
    [InlineData("vehicles: {highway: {count: 100, length_m: 500}}, duration_ms: 150, random_emergencies: {rate_hz: 100, count: 20}", "The first emergency of trial 0")]
    [InlineData("vehicles: {highway: {count: 10000, length_m: 100000}}, background: {rate_hz: 0}, emergencies: [{count: 10}]", "10,000 vehicles")]
    public async Task Unusual_runs_make_small_reports_that_fit_a_phone(string keys, string expected)
    {
        await _tool.RunScenario($"{{fidelity: packet, {keys}}}");
        await using OpenPage report = await Open(width: 360);
        await report.AssertSound();
        Assert.Contains(expected, await report.Ask<string>("document.body.innerText"));
        Assert.InRange(new FileInfo(_tool.PathOf("out/report.html")).Length, 0, 500_000);
    }

    [BrowserFact]
    public async Task A_town_is_drawn_to_scale_with_its_buildings()
    {
        _tool.Write("block.poly.xml", """<additional><poly id="b" type="building" shape="20,20 120,20 120,120 20,120"/></additional>""");
        await _tool.RunScenario("""
            fidelity: packet
            vehicles: {list: [{id: A}, {id: B, x_m: 200}, {id: C, y_m: 200}]}
            propagation: {buildings: block.poly.xml}
            emergencies: [{vehicles: [A]}]
            """);
        await using OpenPage report = await Open();
        double[] size = await report.Ask<double[]>("(box => [box.width, box.height])(document.querySelector('.buildings').getBBox())");
        Assert.InRange(size[0], 200, 260);
        Assert.Equal(size[0], size[1], 0.5);
        await report.AssertSound();
    }

    [BrowserFact]
    public async Task A_sweep_has_a_curve_for_each_scheme_and_links_to_its_points()
    {
        _tool.Write("s.yaml", "{fidelity: collision, trials: 5, vehicles: {highway: {count: 150, length_m: 300}}, background: {rate_hz: 0}, emergencies: [{count: 1}], expect: {max_loss_rate: 0.01}}");
        JsonNode sweep = _tool.Run("sweep", "s.yaml", "--vary", "emergencies.0.count=100,5,50", "--vary", "access.scheme=coded-aloha,multi-replica", "--out", "out", "--json").Json;
        await using OpenPage report = await Open();
        await report.AssertSound();

        JsonArray series = JsonNode.Parse((await report.TextsOf("#data")).Single())![0]!["series"]!.AsArray();
        Assert.Equal(["coded-aloha", "multi-replica"], series.Select(line => (string)line!["name"]!));
        Assert.All(series, line => Assert.Equal([5, 50, 100], line!["points"]!.AsArray().Select(point => (int)point![0]!)));
        Assert.All(sweep["points"]!.AsArray(), point =>
        {
            JsonNode warnings = point!["summary"]!["warnings"]!;
            JsonNode drawn = series.Single(line => $"{line!["name"]}" == $"{point["values"]![1]}")!["points"]!.AsArray().Single(each => $"{each![0]}" == $"{point["values"]![0]}")!;
            Assert.Equal([(double)warnings["loss_rate"]!, .. warnings["loss_ci95"]!.AsArray().Select(end => (double)end!)], drawn.AsArray().Skip(1).Select(value => (double)value!));
        });
        Assert.Contains("Senders in the emergency", await report.TextsOf("figure text"));
        string[] links = await report.Ask<string[]>("[...document.querySelectorAll('td a')].map(link => link.href)");
        Assert.Equal(6, links.Count(link => File.Exists(new Uri(link).LocalPath)));
    }

    private static double NumberIn(string text) =>
        double.Parse(Regex.Replace(text, "[,%]| ms", ""), CultureInfo.InvariantCulture) / (text.EndsWith('%') ? 100 : 1);

    private static Task<int> Drawn(OpenPage report, string layer) => report.Ask<int>($"document.querySelector('[data-layer=\"{layer}\"]').getAttribute('d').split('M').length - 1");

    private Task<OpenPage> Open(int width = 1200) => browser.OpenAsync(_tool.PathOf("out/report.html"), width);
}
