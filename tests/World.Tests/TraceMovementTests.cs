using static Emulation.World.Tests.Files;

namespace Emulation.World.Tests;

public class TraceMovementTests
{
    [Fact]
    public void A_highway_spreads_its_vehicles_over_lanes_and_two_directions()
    {
        Road road = RoadLoader.Load(new() { Highway = new() { Count = 10, LengthM = 100, Lanes = 4, SpeedKmh = 36 } }, Second);

        Assert.Equal("v5", road.Ids[5]);
        Assert.Equal(new Pose(60, 4, 10, 0), road.PoseAt(5, Second));
        Assert.Equal(new Pose(50, 8, -10, 0), road.PoseAt(6, Second));
    }

    [Fact]
    public void Positions_are_interpolated_from_a_start_between_steps()
    {
        Road road = Trace(Fcd("9: a 0 0", "10: a 500 0", "11: a 510 20", "12: a 540 20"), startS: 10.5);

        Assert.Equal(new Pose(505, 10, 10, 20), road.PoseAt(0, 0));
        Assert.Equal(new Pose(525, 20, 30, 0), road.PoseAt(0, Second));
    }

    [Fact]
    public void Vehicles_enter_leave_vanish_and_return()
    {
        Road road = Trace(Fcd("0: z 0 0, gap 9 9", "1: late 5 5, z 10 0", "2: ", "3: gap 70 9", "4: after 1 1"), durationS: 3.5);

        Assert.Equal(["z", "gap", "late"], road.Ids);
        Assert.Equal(["##--", "#--#", "-#--"], Enumerable.Range(0, 3).Select(v => string.Concat(
            Enumerable.Range(0, 4).Select(s => road.IsPresent(v, (s * Second) + (Second / 2)) ? '#' : '-'))));
        Assert.Equal(15, road.PoseAt(0, 3 * Second / 2).XM, 1e-9);
    }

    [Fact]
    public void Only_vehicles_of_the_run_are_kept() =>
        Assert.Equal(["b"], Trace(Fcd("0: a 0 0", "1: a 9 0", "2: b 0 0", "3: b 9 0, c 1 1"), startS: 2, durationS: 0.5).Ids);

    [Fact]
    public void A_run_that_starts_on_the_last_step_sees_its_vehicles_drive_on()
    {
        Road road = Trace(Fcd("0.1: old 0 0", "0.3: old 2 0, told 0 50 speed='8' angle='180', still 7 7"), startS: 0.1 + 0.2);

        Assert.All(Enumerable.Range(0, 3), v => Assert.True(road.IsPresent(v, 0) && road.IsPresent(v, Second)));
        Assert.Equal(12, road.PoseAt(0, Second).XM, 1e-9);
        Assert.Equal(42, road.PoseAt(1, Second).YM, 1e-9);
        Assert.Equal(new Pose(7, 7, 0, 0), road.PoseAt(2, Second));
    }

    [Fact]
    public void A_teleport_is_a_jump_and_not_a_fast_drive()
    {
        Road road = Trace(Fcd("0: a 0 0", "1: a 10 0", "2: a 900 0", "3: a 905 0"), durationS: 3);

        Assert.Equal(new Pose(15, 0, 10, 0), road.PoseAt(0, 3 * Second / 2));
        Assert.Equal(new Pose(900, 0, 5, 0), road.PoseAt(0, 2 * Second));
    }

    [Fact]
    public void Steps_that_were_left_out_do_not_keep_a_leaver_on_the_road() =>
        Assert.False(Trace(Fcd("0: a 0 0", "1: a 10 0", "60: b 0 0"), durationS: 60).IsPresent(0, 2 * Second));

    [Theory]
    [InlineData(9.0, 1, "before the trace's first step, at 10 s")]
    [InlineData(11.001, 1, "it covers 10 to 11 s")]
    [InlineData(10.5, 2, "duration_ms can be at most 1500")]
    public void A_run_outside_the_trace_is_refused(double startS, double durationS, string message) =>
        Assert.Contains(message, Refusal(() => Trace(Fcd("10: a 0 0", "11: a 9 0"), startS, durationS)));

    [Fact]
    public void A_run_may_outlast_a_trace_that_everyone_has_left() =>
        Assert.False(Trace(Fcd("0: a 0 0", "1: "), durationS: 100).IsPresent(0, Second));

    [Fact]
    public void A_short_trace_is_checked_whole_and_a_long_one_is_left_once_past_the_run()
    {
        string[] steps = [.. Enumerable.Range(0, 11_000).Select(s => $"{s}: a {s} 0")];

        Assert.Contains("truncated", Refusal(() => Trace(Fcd(steps[..100])[..^20])));
        Assert.Equal(1, Trace(Fcd(steps)[..^20]).Count);
    }

    [Fact]
    public void UTM_coordinates_keep_their_centimetres_and_vehicles_may_share_a_spot()
    {
        Road road = Trace(Fcd("0: a 404669.11 5796808.13, b 404669.11 5796808.13, c 404669.11 5796808.14"));

        Assert.Equal(0, road.PoseAt(0, 0).DistanceM(road.PoseAt(1, 0)));
        Assert.Equal(0.01, road.PoseAt(0, 0).DistanceM(road.PoseAt(2, 0)), 1e-8);
    }

    // From PROJ 9.1.1: proj +proj=utm +zone=N +ellps=WGS84.
    [Theory]
    [InlineData(13.6, 52.3, 33, 404535.4213, 5795328.8207)]
    [InlineData(151.2093, -33.8688, 56, 334368.6336, 6250948.3454)]
    [InlineData(-122.4194, 37.7749, 10, 551130.7685, 4180998.8815)]
    [InlineData(18.96, 69.65, 34, 420838.9011, 7728164.2934)]
    public void The_projection_agrees_with_PROJ_to_a_millimetre(double longitude, double latitude, int number, double xM, double yM)
    {
        var zone = UtmZone.Around(longitude, latitude);

        Assert.Equal(number, zone.Number);
        Assert.Equal(xM, zone.Project(longitude, latitude).XM, 1e-3);
        Assert.Equal(yM, zone.Project(longitude, latitude).YM, 1e-3);
        Assert.Equal(longitude, zone.Unproject(xM, yM).LongitudeDeg, 2e-8);
        Assert.Equal(latitude, zone.Unproject(xM, yM).LatitudeDeg, 1e-8);
    }

    [Theory]
    [InlineData(true, "0: a 13.6 52.3", "1: a 13.6002 52.3")]
    [InlineData(false, "0: a 13.600001 52.3", "1: a 23.600002 52.3")]
    [InlineData(true, "0: a 13.600001 52.3, b 13.602857 52.312396")]
    [InlineData(false, "0: a 0 0, b 5 0", "1: a 0 0, b 5 0")]
    [InlineData(false, "0: a 0 0, b 33.333333 0")]
    [InlineData(false, "0: a 1 1, b 1 1")]
    [InlineData(false, "0: a 1000.000001 0", "1: a 1000.000002 0")]
    public void Degrees_are_told_from_metres_without_the_header(bool degrees, params string[] steps) =>
        Assert.Equal(degrees, Trace(Fcd(steps)).Zone is not null);

    [Fact]
    public void Ambiguous_coordinates_are_refused_until_the_file_says_what_they_are()
    {
        string trace = Fcd("0: a 13.6 52.3, b 13.61 52.3");

        Assert.Contains("could be metres or longitude and latitude", Refusal(() => Trace(trace)));
        Assert.Equal(404535.42, Trace("<!-- <fcd-output.geo value=\"true\"/> -->" + trace).PoseAt(0, 0).XM, 0.01);
        Assert.Equal(13.6, Trace("<!-- <fcd-output.geo value=\"false\"/> -->" + trace).PoseAt(0, 0).XM);
        Assert.Equal(404535.42, Trace("time,id,lon,lat\n0,a,13.6,52.3\n0,b,13.61,52.3\n").PoseAt(0, 0).XM, 0.01);
    }
}
