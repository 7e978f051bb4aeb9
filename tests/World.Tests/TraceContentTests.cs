using static Emulation.World.Tests.Files;

namespace Emulation.World.Tests;

public class TraceContentTests
{
    [Theory]
    [InlineData("time;id;x;y;tag\n0;p;9;9;person\n1;a;500;200;vehicle\n1;box;9;9;container\n")]
    [InlineData("time;person_id;person_x;person_y;person_tag\n0;p;9;9;person\n1;a;500;200;vehicle\n")]
    [InlineData("time;container_id;container_x;container_y;container_lane\n0;box;9;9;\n1;a;500;200;e_0\n1;box;9;9;\n")]
    [InlineData("time;id;x;y;lane;edge\n0;p;9;9;;e\n1;a;500;200;e_0;\n1;p;9;9;;e\n")]
    [InlineData("time;id;x;y;lane;edge\n-9;p;9;9;;e\n-5;p;9;9;;e\n0;p;9;9;;e\n1;p;9;9;;e\n1;a;500;200;e_0;\n")]
    [InlineData("time;id;x;y;type;edge\n0;p;9;9;DEFAULT_PEDTYPE;e\n1;a;500;200;car;e\n")]
    [InlineData("time;id;x;y;tag;lane;edge\n0;p;9;9;person;;e\n1;a;500;200;vehicle;;e\n")]
    public void Persons_and_containers_in_a_CSV_have_no_radio(string csv) => Assert.All([null, (double?)1], startS =>
    {
        Road road = Trace(csv, startS);

        AssertSame(Trace(Fcd("1: a 500 200")), road);
        Assert.Empty(road.Cautions);
    });

    [Fact]
    public void Rows_that_all_lack_a_lane_are_vehicles_with_a_caution()
    {
        Road road = Trace("time;id;x;y;lane;edge\n0;a;500;200;;e\n");

        Assert.Equal(["a"], road.Ids);
        Assert.Contains(":2: no row has a lane", Assert.Single(road.Cautions));
    }

    [Fact]
    public void A_non_breaking_space_in_an_id_is_a_space() =>
        Assert.Equal(["bus 7"], Trace("time;id;x;y\n0;bus\u00A07;500;200\n1;bus 7;510;200\n").Ids);

    [Fact]
    public void A_CSV_of_persons_alone_is_refused() =>
        Assert.Contains("taken for a person", Refusal(() => Trace("time;person_id;person_x;person_y\n0;p;500;200\n")));

    [Theory]
    [InlineData("-1073741824.00 -1073741824.00")]
    [InlineData("500 1e99")]
    [InlineData("-nan 200")]
    [InlineData("inf inf")]
    public void An_impossible_position_is_skipped_with_a_caution(string position)
    {
        Road road = Trace(
            Fcd("0: a 500 200, b 550 200", $"1: a 510 200, b {position}", "2: a 520 200, b 570 200"), durationS: 2);

        AssertSame(
            Trace(Fcd("0: a 500 200, b 550 200", "1: a 510 200", "2: a 520 200, b 570 200"), durationS: 2), road);
        Assert.Matches(@":8: [xy] '.*\. The position is skipped\.$", Assert.Single(road.Cautions));
    }

    [Theory]
    [InlineData("0 0")]
    [InlineData("13.6 152.3")]
    public void A_trace_in_degrees_skips_what_is_no_place(string position)
    {
        Road road = Trace(Fcd($"0: b {position}, a 13.6 52.3", "1: a 13.6002 52.3"));

        Assert.Equal(["a"], road.Ids);
        Assert.Equal(404535.42, road.PoseAt(0, 0).XM, 0.01);
        Assert.Contains(":3: the trace is in degrees", Assert.Single(road.Cautions));
    }

    [Fact]
    public void A_trace_of_mostly_impossible_positions_is_refused() => Assert.Contains(
        "Of 3 positions, 2 are impossible", Refusal(() => Trace(Fcd("0: a 5e9 200, b 6e9 200, c 500 200"))));
}
