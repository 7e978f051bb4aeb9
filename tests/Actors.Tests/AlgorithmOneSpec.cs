using Emulation.Core;
using Emulation.TestKit;

namespace Emulation.Actors.Tests;

/// <summary>One vehicle actor against probed channels.</summary>
public class AlgorithmOneSpec : RoadSpec
{
    private readonly TestRoad _road;
    private readonly ChannelProbe _ism;

    public AlgorithmOneSpec()
    {
        _road = QuietRoad().Set("duration_ms=40").Place("A", 0);
        _ism = _road.ProbeChannel(Band.Ism);
    }

    [Fact]
    public void Step_1_a_vehicle_with_a_warning_first_sends_a_PIS()
    {
        _road.Warn("A", 2).StepTo(2.1);

        Transmission pis = _ism.Inbox.ExpectMsg<Transmission>();
        Assert.Equal((TransmissionKind.Pis, 2_000_000, 2_430_080, 0), (pis.Kind, pis.StartNs, pis.EndNs, pis.PowerDbm));
        Assert.Equal(MacState.Interrupting, _road.StateOf("A"));
    }

    [Fact]
    public void Step_2_a_PIS_is_relayed_as_a_SIS_after_the_jitter()
    {
        _ism.Detect("A", InterruptKind.Pis, 3);

        Assert.Equal(MacState.Relaying, _road.StepTo(3.2).StateOf("A"));
        Assert.InRange(StartMs(Assert.Single(_road.RunToEnd().SentBy("A", TransmissionKind.Sis))), 3.000001, 3.05);
    }

    [Fact]
    public void Step_2_one_SIS_answers_every_PIS_before_its_end()
    {
        _ism.Detect("A", InterruptKind.Pis, 3).Detect("A", InterruptKind.Pis, 3.4).Detect("A", InterruptKind.Pis, 3.44);

        Assert.Equal([3, 3.44], _road.Set("interrupt.relay_jitter_us=0").RunToEnd().SentBy("A").Select(StartMs));
    }

    [Fact]
    public void Step_2_a_SIS_is_not_relayed()
    {
        _ism.Detect("A", InterruptKind.Sis, 3);

        Assert.Empty(_road.RunToEnd().Transmissions);
        Assert.Equal((InterruptKind.Sis, 3), (_road.HeardBy("A"), _road.SilencedAtMs("A")));
    }

    [Fact]
    public void Step_3_an_interrupt_cuts_off_a_frame_and_traffic_resumes_10_ms_later()
    {
        _ism.Detect("A", InterruptKind.Sis, 10);
        _road.Set("background.rate_hz=1000");

        Assert.Equal(MacState.Transmitting, _road.StepTo(10).StateOf("A"));
        Assert.Equal(MacState.Silenced, _road.StepTo(19.99).StateOf("A"));
        Assert.Equal(10, EndMs(_road.SentBy("A")[^1]));

        // AIFS, and up to 15 slots.
        Assert.InRange(_road.RunToEnd().SentBy("A").Select(StartMs).First(start => start > 10), 20.110, 20.305);
        Assert.Equal((1, 0.25), (Field(_road, "background.aborted"), Field(_road, "background.airtime_lost")));
    }

    [Fact]
    public void Step_3_a_later_interrupt_extends_the_silence()
    {
        _ism.Detect("A", InterruptKind.Sis, 3).Detect("A", InterruptKind.Sis, 9);

        Assert.Equal(MacState.Silenced, _road.StepTo(18.999).StateOf("A"));
        Assert.Equal(MacState.Idle, _road.StepTo(19).StateOf("A"));
    }

    [Fact]
    public void Step_4_a_sender_transmits_its_replicas_whatever_it_hears_and_relays_nothing()
    {
        _ism.Detect("A", InterruptKind.Pis, 2.6).Detect("A", InterruptKind.Sis, 3);
        _road.ProbeChannel(Band.Service).Busy("A", 0, 40);

        IReadOnlyList<Transmission> replicas = _road.Warn("A", 2).RunToEnd().SentBy("A", TransmissionKind.Warning);
        Assert.Equal(4, replicas.Count);
        Assert.All(replicas, replica => Assert.Equal((true, true, 24_000), (StartMs(replica) >= 2.5, EndMs(replica) <= 12, replica.EndNs - replica.StartNs)));
        Assert.Equal((0u, 2000u, (byte)4), Assert.Single(replicas.Select(replica => replica.Message!.Value).Distinct()) is var m ? (m.SenderId, m.TimeUs, m.Degree) : default);
        Assert.Empty(_road.SentBy("A", TransmissionKind.Sis));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_sender_holds_its_own_traffic_until_its_deadline(bool interrupt)
    {
        IReadOnlyList<Transmission> frames = _road.Set("background.rate_hz=1000", $"interrupt.enabled={interrupt}").Warn("A", 10).RunToEnd().SentBy("A", TransmissionKind.Ordinary);

        Assert.Contains(frames, frame => EndMs(frame) == 10);
        Assert.DoesNotContain(frames, frame => StartMs(frame) is >= 10 and < 20);
        Assert.Equal(interrupt ? 1 : 0, _road.SentBy("A", TransmissionKind.Pis).Count);
    }

    [Fact]
    public void Its_own_warning_takes_the_transmitter_from_a_SIS()
    {
        _ism.Detect("A", InterruptKind.Pis, 3);

        Transmission[] sent = [.. _road.Warn("A", 3.2).RunToEnd().Transmissions.Where(sent => sent.Band == Band.Ism)];
        Assert.Equal([(TransmissionKind.Sis, 3.2), (TransmissionKind.Pis, 3.63008)], sent.Select(signal => (signal.Kind, EndMs(signal))));
    }

    [Theory]
    [InlineData("coded-aloha", 30, 4)]
    [InlineData("multi-replica", 10, 15)]
    [InlineData("multi-replica", 20, 7)]
    public void The_automatic_degree_follows_the_design_and_not_the_crowd(string scheme, int designK, int degree) => Assert.Equal(
        degree, _road.Set($"access={{scheme: {scheme}, degree: auto, design_k: {designK}}}").Warn("A", 1).RunToEnd().SentBy("A", TransmissionKind.Warning).Count);

    [Fact]
    public void Degrees_follow_their_distribution()
    {
        TestRoad road = QuietRoad("collision").Set("interrupt.enabled=false", "warnings.range_m=1", "access.degree={2: 0.25, 5: 0.75}", "emergencies=[{count: 400}]").RunToEnd();
        int[] degrees = [.. road.Transmissions.GroupBy(sent => sent.Source).Select(replicas => replicas.Count())];

        // Four standard errors of 400 draws.
        Assert.Equal([2, 5], degrees.Distinct().Order());
        Assert.Equal(0.25, degrees.Count(degree => degree == 2) / 400.0, 0.087);
    }

    [Fact]
    public void An_ordinary_frame_waits_for_an_idle_medium()
    {
        _road.ProbeChannel(Band.Service).Busy("A", 0, 15);

        Assert.Equal(MacState.Contending, _road.Set("background.rate_hz=1000").StepTo(15).StateOf("A"));
        Transmission first = _road.RunToEnd().Transmissions[0];
        Assert.Equal((0, FrameMs), ((first.StartNs - 15_110_000) % 13_000, Ms(first.EndNs - first.StartNs)));
        Assert.InRange(StartMs(first), 15.110, 15.305);
    }
}
