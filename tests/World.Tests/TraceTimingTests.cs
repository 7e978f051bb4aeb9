using System.Globalization;
using CsCheck;
using static Emulation.World.Tests.Files;

namespace Emulation.World.Tests;

public class TraceTimingTests
{
    private const string Gap = "time;id;x;y\n0;a;500;200\n1;a;510;200\n10;a;500;200\n11;a;510;200\n";

    private static readonly int[] PeriodsMs = [100, 1000, 5000];

    [Fact]
    public void Vehicles_with_times_of_their_own_are_where_their_logs_put_them() =>
        Gen.Select(Gen.Int[0, 999], Gen.Int[0, 2].Select(i => PeriodsMs[i])).Array[2, 6].Select(Gen.Int[12_000, 30_000])
            .Sample(
            (loggers, startMs) =>
            {
                // Each drives east at 10 m/s, and its clock jitters by up to 6 ms.
                var rows = loggers.SelectMany((logger, id) => Enumerable.Range(0, 60_000 / logger.Item2)
                    .Select(k => (Ms: logger.Item1 + (k * logger.Item2) + (k * (id + 1) % 7), Id: id)));
                string csv = "time,id,x_m,y_m\n" + string.Concat(rows.Order().Select(row =>
                    FormattableString.Invariant($"{row.Ms / 1e3},{row.Id},{500 + (row.Ms / 100.0)},{200 + row.Id}\n")));

                Road road = Trace(csv, startMs / 1e3, durationS: 2);

                Assert.Equal(loggers.Length, road.Count);
                Assert.Empty(road.Cautions);
                for (int vehicle = 0; vehicle < road.Count; vehicle++)
                {
                    for (int ms = 0; ms <= 2000; ms += 7)
                    {
                        Assert.True(road.IsPresent(vehicle, ms * 1_000_000L));
                        Assert.Equal(500 + ((startMs + ms) / 100.0), road.PoseAt(vehicle, ms * 1_000_000L).XM, 1e-6);
                    }
                }
            },
            seed: "0000000000aa",
            iter: 100,
            threads: 1);

    [Fact]
    public void A_log_is_driven_across_a_lost_fix_but_not_across_a_long_silence()
    {
        double[] timesOfB = [0.5, 1.5, 3.5, 4.5, 5.5, 15.5, 16.5];
        var rows =
            timesOfB.Select(s => (S: s, Id: "b")).Concat(Enumerable.Range(0, 20).Select(s => (S: (double)s, Id: "a")));
        string csv = "time,id,x,y\n" + string.Concat(rows.Order().Select(row =>
            FormattableString.Invariant($"{row.S},{row.Id},{500 + row.S},200\n")));

        Road road = Trace(csv, startS: 1, durationS: 18);

        Assert.Equal(["b", "a"], road.Ids);
        Assert.Equal("######---------##-", Presence(road, 0, 18));
        Assert.Equal("##################", Presence(road, 1, 18));
        Assert.Contains("nothing of vehicle 'b' between 5.5 and 15.5 s", Assert.Single(road.Cautions));
    }

    [Fact]
    public void A_long_log_is_read_on_until_a_slow_vehicle_has_reported_again()
    {
        string[] steps = [.. Enumerable.Range(0, 11_000).Select(s => $"{s}: v{s % 20} {500 + s + (s * s % 13)} 0")];

        Road road = Trace(Fcd(steps), startS: 10_500, durationS: 0.5);

        // v0 is at 11,000 + 10,500² mod 13 and then at 11,020 + 10,520² mod 13.
        Assert.Equal(20, road.Count);
        Assert.Equal(new Pose(11_003, 0, (11_029 - 11_003) / 20.0, 0), road.PoseAt(19, 0));
    }

    [Fact]
    public void A_run_that_starts_before_every_log_has_begun_is_told_when_to_start()
    {
        string trace =
            Fcd("0: a 500 0", "0.03: b 550 0", "0.06: c 600 0", "0.1: a 501 0", "0.13: b 551 0", "0.16: c 601 0");

        Assert.Contains("Set start_s to 0.06 or later", Assert.Single(Trace(trace, durationS: 0.02).Cautions));
        Assert.Empty(Trace(trace, startS: 0.06, durationS: 0.02).Cautions);
        Road atTheEnd = Trace(trace, startS: 0.16);
        Assert.All([0, 1, 2], vehicle => Assert.True(atTheEnd.IsPresent(vehicle, Second)));
    }

    [Theory]
    [InlineData(Gap, 5)]
    [InlineData("time;id;x;y\n0;a;500;200\n10;a;500;200\n11;a;510;200\n12;a;520;200\n", 5)]
    [InlineData("time;id;x;y\n0;a;500;200\n1;a;510;200\n3;a;530;200\n4;a;540;200\n", 2.5)]
    public void Nobody_is_on_the_road_in_steps_that_a_CSV_omits(string csv, double startS) =>
        Assert.Contains("no vehicle is on the road", Refusal(() => Trace(csv, startS, durationS: 0.02)));

    [Fact]
    public void Omitted_steps_give_the_same_road_as_empty_ones()
    {
        string[] steps = ["0: a 500 200", "1: a 510 200", "10: a 500 200", "11: a 510 200"];
        string[] empty = [.. Enumerable.Range(2, 8).Select(s => $"{s}: ")];
        Road complete = Trace(Fcd([.. steps[..2], .. empty, .. steps[2..]]), durationS: 11);

        Assert.Equal("##--------#", Presence(complete, 0, 11));
        AssertSame(complete, Trace(Gap, durationS: 11));
        AssertSame(complete, Trace("<!-- <fcd-output.skip-empty value=\"true\"/> -->" + Fcd(steps), durationS: 11));
    }

    [Fact]
    public void XML_with_uneven_steps_is_driven_through_with_a_caution()
    {
        Road road = Trace(Fcd("0: a 500 200", "1: a 510 200", "10: a 600 200", "11: a 610 200"), startS: 5);

        Assert.Equal(550, road.PoseAt(0, 0).XM, 1e-9);
        Assert.Contains(":9: the trace says nothing of vehicle 'a' between 1 and 10 s", Assert.Single(road.Cautions));
    }

    [Fact]
    public void A_run_starts_with_the_first_vehicle()
    {
        string trace = Fcd("0: ", "1: ", "3: a 500 200", "4: a 510 200");

        Assert.Equal(new Pose(500, 200, 10, 0), Trace(trace).PoseAt(0, 0));
        Assert.Contains("a time with traffic, such as 3", Refusal(() => Trace(trace, startS: 0)));
    }

    [Fact]
    public void Vehicles_that_left_long_ago_are_forgotten()
    {
        string csv = "time;id;x;y\n" + string.Concat(
            Enumerable.Range(0, 20_000).Select(s => $"{s};stays;{s};500\n{s};v{s};0;500\n"));

        int tracks = With(
            System.Text.Encoding.UTF8.GetBytes(csv),
            path => TraceWindow.Read(new() { File = path, StartS = 19_990 }, Second).Tracks.Count);

        Assert.InRange(tracks, 2, 2100);
        Assert.Equal(["stays", "v19990"], Trace(csv, startS: 19_990, durationS: 0.5).Ids);
    }

    [Theory]
    [InlineData("00:00:410.99")]
    [InlineData("00:00:60")]
    [InlineData("00:60:00")]
    [InlineData("1:24:00:00")]
    [InlineData("00:-1:00")]
    [InlineData("00:1.5:00")]
    [InlineData("00:00:1e1")]
    [InlineData("25:61.5")]
    public void An_impossible_clock_time_is_refused(string time) =>
        Assert.Contains($":2: time '{time}' is no clock time", Refusal(() => Trace(Fcd($"{time}: a 500 200"))));

    [Theory]
    [InlineData("23:59:59.99", "86399.99")]
    [InlineData("24:00:00", "86400")]
    [InlineData("1:23:00:01", "169201")]
    [InlineData("90:00.5", "5400.5")]
    [InlineData("-00:00:01.5", "-1.5")]
    public void A_possible_clock_time_is_read(string time, string seconds) =>
        Assert.Equal(0, Trace(Fcd($"{time}: a 500 200"), double.Parse(seconds, CultureInfo.InvariantCulture))
            .LegsOf(0)[0].FromNs);

    // One character for each second, taken a quarter of a second into it.
    private static string Presence(Road road, int vehicle, int seconds) =>
        string.Concat(
            Enumerable.Range(0, seconds).Select(s => road.IsPresent(vehicle, (s * Second) + (Second / 4)) ? '#' : '-'));
}
