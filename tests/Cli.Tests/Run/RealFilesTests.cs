using System.Text.Json.Nodes;

namespace Emulation.Cli.Tests;

/// <summary>Traces and maps as people have them. Vehicle a warns b, 50 m away, at 33.1 dB in the open.</summary>
public sealed class RealFilesTests : IDisposable
{
    private const string Scenario = """
        fidelity: packet
        background: {rate_hz: 0}
        propagation: {model: free-space}
        emergencies: [{at_ms: 5, vehicles: [a]}]
        """;

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("own-clocks.csv", "0.1", 3, 2)]
    [InlineData("persons-tag.csv", "auto", 2, 1)]
    [InlineData("persons-first.csv", "1", 2, 1)]
    [InlineData("late-traffic.xml", "auto", 2, 1)]
    [InlineData("no-position.xml", "3", 2, 1)]
    public void A_trace_gives_its_vehicles_and_due_deliveries(string trace, string startS, int vehicles, int due)
    {
        JsonNode summary = Run(trace, $"vehicles.trace.start_s={startS}").Expect(0).Json;

        Assert.Equal((vehicles, due), ((int)summary["vehicles"]!, (int)summary["warnings"]!["due"]!));
    }

    [Theory]
    [InlineData("gap.csv", "vehicles.trace.start_s=5", "no vehicle is on the road between 5 and 5.02 s")]
    [InlineData("persons-before-vehicles.csv", "emergencies.0.vehicles=[walker]", "there is no vehicle 'walker'")]
    [InlineData("bad-clock.xml", "vehicles.trace.start_s=auto", "bad-clock.xml:2: time '00:00:410.99'")]
    public void A_run_that_the_trace_cannot_give_is_refused(string trace, string setting, string message) =>
        Assert.Contains(message, Run(trace, setting).Expect(2).Stderr);

    // One logger is fast and one slow; a log of whole seconds lost a fix; only a person has an edge.
    [Theory]
    [InlineData("time,id,x_m,y_m|0,a,0,0|0.1,a,1,0|0.2,a,2,0|0.25,b,9,0|0.3,a,3,0|0.4,a,4,0|0.5,a,5,0|0.6,a,6,0|0.65,b,9,0", "auto", "start_s to 0.25")]
    [InlineData("time,id,x_m,y_m|0,a,0,0|0,b,9,0|1,a,1,0|1,b,9,0|2,a,2,0|3,a,3,0|3,b,9,0|4,a,4,0|4,b,9,0", "2", "nothing of vehicle 'b'")]
    [InlineData("time,id,x_m,y_m,edge|0,a,0,0,|0,walker,9,0,e|1,a,1,0,|1,walker,9,0,e", "auto", "person")]
    public void A_doubtful_log_draws_a_caution(string rows, string startS, string caution) =>
        Assert.Contains(caution, string.Concat(RunRows(rows, startS)["cautions"]!.AsArray().GetValues<string>()));

    // Rounded degrees put b 1.4 km away. R writes NA for a person's lane.
    [Theory]
    [InlineData("time,id,lon,lat|0,a,11.00,49.5|0,b,11.02,49.5|1,a,11.00,49.5|1,b,11.03,49.5", 0)]
    [InlineData("time,id,x_m,y_m,lane,edge|0,a,0,0,e_0,NA|0,b,50,0,e_0,NA|0,walker,9,0,NA,e", 1)]
    public void A_saved_again_log_keeps_its_meaning(string rows, int due) =>
        Assert.Equal(due, (int)RunRows(rows, "auto")["warnings"]!["due"]!);

    [Fact]
    public void A_run_that_reaches_its_first_vehicles_starts_with_the_trace()
    {
        _tool.Write("s.yaml", Scenario);
        _tool.Write("t.xml", """
            <fcd-export><timestep time="0"/>
            <timestep time="1"><vehicle id="a" x="0" y="0"/><vehicle id="b" x="80" y="0"/></timestep>
            <timestep time="2"><vehicle id="a" x="0" y="0"/><vehicle id="b" x="100" y="0"/></timestep></fcd-export>
            """);

        _tool.Run(
            "run",
            "s.yaml",
            "--set",
            "vehicles.trace.file=t.xml",
            "--set",
            "emergencies.0.at_ms=1500",
            "--out",
            "out").Expect(
            0);

        Assert.Contains("0,a,b,90,", _tool.Read("out/deliveries.csv"));
    }

    // explain takes the buildings from the journal, so this also shows that they survive being stored.
    [Theory]
    [InlineData("two-cars.xml", "courtyard.poly.xml", "33.1")]
    [InlineData("two-cars.xml", "canopy.poly.xml", "33.1")]
    [InlineData("two-cars.xml", "open-outline.poly.xml", "33.1")]
    [InlineData("two-cars.xml", "elsewhere.poly.xml", "33.1")]
    [InlineData("utm.xml", "utm.poly.xml", "11.1")]
    public void Only_walls_weaken_a_warning(string trace, string buildings, string snrDb)
    {
        _tool.Write(buildings, Files[buildings]);
        Run(trace, $"propagation.buildings={buildings}").Expect(0);
        File.Delete(_tool.PathOf(buildings));

        string story = _tool.Run("explain", "out", "--sender", "a", "--receiver", "b").Expect(0).Stdout;

        Assert.Contains($"arrives at an SNR of {snrDb} dB", story);
    }

    private ToolResult Run(string trace, string setting)
    {
        _tool.Write("base.yaml", Scenario);
        _tool.Write(trace, Files[trace]);
        return _tool.Run(
            "run", "base.yaml", "--set", $"vehicles.trace.file={trace}", "--set", setting, "--json", "--out", "out");
    }

    private static Dictionary<string, string> Files { get; } = new()
    {
        ["own-clocks.csv"] = """
            time,id,x_m,y_m
            0.00,a,500.00,200.00
            0.03,b,550.30,200.00
            0.06,c,600.60,200.00
            0.10,a,501.00,200.00
            0.13,b,551.30,200.00
            0.16,c,601.60,200.00
            0.20,a,502.00,200.00
            0.23,b,552.30,200.00
            0.26,c,602.60,200.00
            0.30,a,503.00,200.00
            0.33,b,553.30,200.00
            0.36,c,603.60,200.00
            """,
        ["gap.csv"] = """
            timestep_time;vehicle_id;vehicle_x;vehicle_y
            0;a;500;200
            0;b;550;200
            1;a;510;200
            1;b;560;200
            10;a;500;200
            10;b;550;200
            11;a;510;200
            11;b;560;200
            """,
        ["persons-tag.csv"] = """
            timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_tag
            0.00;a;500.00;200.00;vehicle
            0.00;rider;500.00;200.00;person
            0.00;b;550.00;200.00;vehicle
            0.00;crate;520.00;205.00;container
            1.00;a;510.00;200.00;vehicle
            1.00;rider;510.00;200.00;person
            1.00;b;560.00;200.00;vehicle
            1.00;crate;520.00;205.00;container
            """,
        ["persons-before-vehicles.csv"] = """
            time;id;x;y;lane;edge
            0.00;walker;520.00;205.00;;e
            1.00;a;500.00;200.00;e_0;
            1.00;b;550.00;200.00;e_0;
            1.00;walker;521.00;205.00;;e
            2.00;a;510.00;200.00;e_0;
            2.00;b;560.00;200.00;e_0;
            2.00;walker;522.00;205.00;;e
            """,
        ["persons-first.csv"] = """
            timestep_time;person_id;person_x;person_y;person_angle;person_type;person_speed;person_pos;person_lane;person_edge;person_slope
            0.00;walker;520.00;205.00;90.00;;1.00;20.00;;e;0.00
            1.00;a;500.00;200.00;90.00;car;10.00;5.00;e_0;;0.00
            1.00;b;550.00;200.00;90.00;car;10.00;55.00;e_0;;0.00
            1.00;walker;521.00;205.00;90.00;;1.00;21.00;;e;0.00
            2.00;a;510.00;200.00;90.00;car;10.00;15.00;e_0;;0.00
            2.00;b;560.00;200.00;90.00;car;10.00;65.00;e_0;;0.00
            2.00;walker;522.00;205.00;90.00;;1.00;22.00;;e;0.00
            """,
        ["late-traffic.xml"] = """
            <fcd-export>
              <timestep time="0"/>
              <timestep time="1"/>
              <timestep time="2"/>
              <timestep time="3">
                <vehicle id="a" x="500" y="200"/>
                <vehicle id="b" x="550" y="200"/>
              </timestep>
              <timestep time="4">
                <vehicle id="a" x="510" y="200"/>
                <vehicle id="b" x="560" y="200"/>
              </timestep>
            </fcd-export>
            """,
        ["no-position.xml"] = """
            <fcd-export>
              <timestep time="0">
                <vehicle id="a" x="500" y="200"/>
                <vehicle id="b" x="550" y="200"/>
                <vehicle id="c" x="-1073741824.00" y="-1073741824.00"/>
              </timestep>
              <timestep time="1">
                <vehicle id="a" x="510" y="200"/>
                <vehicle id="b" x="560" y="200"/>
              </timestep>
              <timestep time="2">
                <vehicle id="a" x="520" y="200"/>
                <vehicle id="b" x="570" y="200"/>
              </timestep>
              <timestep time="3">
                <vehicle id="a" x="530" y="200"/>
                <vehicle id="b" x="580" y="200"/>
              </timestep>
              <timestep time="4">
                <vehicle id="a" x="540" y="200"/>
                <vehicle id="b" x="590" y="200"/>
              </timestep>
            </fcd-export>
            """,
        ["bad-clock.xml"] = """
            <fcd-export>
              <timestep time="00:00:410.99">
                <vehicle id="a" x="500" y="200"/>
                <vehicle id="b" x="550" y="200"/>
              </timestep>
              <timestep time="00:00:420.99">
                <vehicle id="a" x="510" y="200"/>
                <vehicle id="b" x="560" y="200"/>
              </timestep>
              <timestep time="00:00:430.99">
                <vehicle id="a" x="520" y="200"/>
                <vehicle id="b" x="570" y="200"/>
              </timestep>
            </fcd-export>
            """,
        ["two-cars.xml"] = """
            <fcd-export>
              <timestep time="0">
                <vehicle id="a" x="500" y="200"/>
                <vehicle id="b" x="550" y="200"/>
              </timestep>
              <timestep time="1">
                <vehicle id="a" x="510" y="200"/>
                <vehicle id="b" x="560" y="200"/>
              </timestep>
            </fcd-export>
            """,
        ["courtyard.poly.xml"] = """
            <additional>
              <poly id="outer" type="building.yes" fill="1" shape="480,170 580,170 580,230 480,230 480,170"/>
              <poly id="yard" type="building.yes" fill="1" shape="490,180 570,180 570,220 490,220 490,180"/>
            </additional>
            """,
        ["canopy.poly.xml"] = """
            <additional>
              <poly id="pumps" type="building.roof" fill="1" shape="505,190 545,190 545,210 505,210 505,190"/>
              <poly id="house" type="building.yes" fill="1" shape="500,300 520,300 520,320 500,320 500,300"/>
            </additional>
            """,
        ["open-outline.poly.xml"] = """
            <additional>
              <poly id="part" type="building.yes" fill="0" shape="530,190 530,180 570,180 570,230 530,230 530,220"/>
            </additional>
            """,
        ["elsewhere.poly.xml"] = """
            <additional>
              <poly id="house" type="building" fill="1" shape="40500,30200 40520,30200 40520,30220 40500,30220 40500,30200"/>
            </additional>
            """,
        ["utm.xml"] = """
            <fcd-export>
              <timestep time="0"><vehicle id="a" x="650500.00" y="5300200.00"/><vehicle id="b" x="650550.00" y="5300200.00"/></timestep>
              <timestep time="1"><vehicle id="a" x="650510.00" y="5300200.00"/><vehicle id="b" x="650560.00" y="5300200.00"/></timestep>
            </fcd-export>
            """,
        ["utm.poly.xml"] = """
            <additional>
              <location netOffset="-650000.00,-5300000.00" projParameter="+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"/>
              <poly id="house" type="building" fill="1" shape="520,190 530,190 530,210 520,210 520,190"/>
            </additional>
            """,
    };

    private JsonNode RunRows(string rows, string startS)
    {
        _tool.Write("s.yaml", Scenario);
        _tool.Write("t.csv", rows.Replace('|', '\n') + "\n");
        string trace = $"vehicles.trace={{file: t.csv, start_s: {startS}}}";
        return _tool.Run("run", "s.yaml", "--set", trace, "--json").Expect(0).Json;
    }
}
