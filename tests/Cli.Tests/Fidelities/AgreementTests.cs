using Emulation.Core;

namespace Emulation.Cli.Tests;

/// <summary>One impairment at a time. Both fidelities see the same roads, fading and placement.</summary>
public sealed class AgreementTests
{
    private const string Pairs = """
        vehicles: {highway: {count: 12, length_m: 60}}
        background: {rate_hz: 0}
        interrupt: {enabled: false}
        access: {degree: 1}
        warnings: {deadline_ms: 1}
        emergencies: [{at_ms: 0, count: 1}]
        duration_ms: 1.5
        trials: 150
        """;

    private const string RealTaps =
        "taps: [{delay_ns: 0}, {delay_ns: 167, power_db: -10}, {delay_ns: 433, power_db: -15}]";
    private const string Notched = "propagation={model: fixed, loss_db: 108.8, taps: [{delay_ns: 0}, {delay_ns: 40}]}";

    private static readonly RunSettings OneThread = new() { Threads = 1 };

    // At least 100 losses at each fidelity put a standard error of at most 14% on their ratio. A fixed 105 dB is 10 dB
    // SNR.
    [Theory]
    [InlineData($"propagation={{model: fixed, loss_db: 105, fading: nakagami, {RealTaps}}}", "radio.oscillator_ppm=20")]
    [InlineData(Notched)]
    [InlineData("propagation={model: fixed, loss_db: 105, taps: [{delay_ns: 0}, {delay_ns: 8}]}")]
    [InlineData("propagation={model: fixed, loss_db: 85, fading: rayleigh, taps: [{delay_ns: 0}, {delay_ns: 2000}]}")]
    [InlineData("radio.phase_noise_hz=20000")]
    [InlineData("propagation={model: fixed, loss_db: 110}", "radio.adc_bits=2")]
    [InlineData("propagation={model: fixed, loss_db: 108}", "radio.preamble_sinr_db=7")]
    [InlineData("radio.oscillator_ppm=12", "interrupt.search_hz=0")]
    [InlineData("propagation={model: fixed, loss_db: 112, fading: rayleigh}", "radio.antennas=2")]
    [InlineData("propagation={model: fixed, loss_db: 110}", "radio.evm_db=-6")]
    [InlineData("radio.agc_us=4", "emergencies.0.count=6", "access.degree=2", "trials=120")]
    [InlineData(
        "propagation={model: fixed, loss_db: 100}", "radio.isolation_db=62",
        "faults=[{kind: stuck-transmitter, share: 0.5, band: control}]")]
    public async Task Packet_fidelity_loses_as_many_as_the_modem(params string[] settings)
    {
        (StudyResult sample, StudyResult packet) = await RunBoth(Experiment.Parse(Pairs).Set(settings));

        Assert.InRange(sample.Lost, 100, 0.8 * sample.Due);
        Assert.InRange((double)packet.Lost / sample.Lost, 0.7, 1.4);
    }

    // The channel of highway-real with its four replicas, at a range where deep fades are common enough to count.
    [Fact]
    public async Task Four_replicas_under_fading_and_echoes_lose_alike()
    {
        Experiment real = Experiment.Parse(Pairs).Set(
            $"propagation={{model: fixed, loss_db: 109, fading: nakagami, nakagami_m: 0.75, {RealTaps}}}",
            "radio.oscillator_ppm=20", "access.degree=4", "warnings.deadline_ms=10", "duration_ms=11", "trials=400");
        (StudyResult sample, StudyResult packet) = await RunBoth(real);

        Assert.InRange(sample.Lost, 100, 0.8 * sample.Due);
        Assert.InRange((double)packet.Lost / sample.Lost, 0.7, 1.4);
    }

    // Packet fidelity must not lose the second hop's marginal interrupts where the detector finds them.
    [Fact]
    public async Task The_two_hop_example_loses_nothing_at_packet_fidelity()
    {
        StudyResult result = await Experiment.Load("two-hop").Set("fidelity=packet", "trials=600").RunAsync(OneThread);

        Assert.Equal((2400, 0), (result.Due, result.Lost));
    }

    // N and N2 arrive 63 and 67 dB over the noise, and F at 10 dB. The clocks' drift leaves about −50 dB of each.
    [Fact]
    public async Task What_cancellation_leaves_of_near_senders_buries_a_far_one()
    {
        (StudyResult sample, StudyResult packet) =
            await RunBoth(Experiment.Parse(CauseTests.NearFar).Set("trials=600"));

        Assert.All([sample, packet], result =>
        {
            Assert.InRange(result.LostByCause[LossCause.CancellationResidue], 12, 40);
            Assert.Equal(0, result.LostByCause[LossCause.WeakSignal]);
        });
    }

    [Fact]
    public async Task A_notched_signal_is_weak_and_a_strong_one_lost_to_phase_noise_is_unexplained()
    {
        Experiment pairs = Experiment.Parse(Pairs).Set("trials=20");
        StudyResult notched = await pairs.Set(Notched).RunAsync(OneThread);
        StudyResult noisy = await pairs.Set("radio.phase_noise_hz=20000").RunAsync(OneThread);

        Assert.True(notched.Lost > 0 && noisy.Lost > 0);
        Assert.Equal(notched.Lost, notched.LostByCause[LossCause.WeakSignal]);
        Assert.Equal(noisy.Lost, noisy.LostByCause[LossCause.Unexplained]);
    }

    [Theory]
    [InlineData("sample", "ism")]
    [InlineData("sample", "guard")]
    [InlineData("packet", "guard")]
    public async Task A_shared_band_gives_one_result_on_any_threads(string fidelity, string band)
    {
        Experiment all = Experiment.Parse(Pairs).Set(
            $"fidelity={fidelity}", $"interrupt={{band: {band}, n: 64}}", "trials=1", "warm_up_ms=3",
            "radio={leakage: class-c, isolation_db: 70, antennas: 2, evm_db: -25, agc_us: 1, turnaround_us: 9}",
            "propagation.fading=rayleigh", "background.rate_hz=200", "heartbeats.rate_hz=200",
            "emergencies.0.count=4", "forwarding.hops=1");
        StudyResult one = await all.RunAsync(OneThread);
        StudyResult three = await all.RunAsync(new RunSettings { Threads = 3 });
        Assert.Equal(one.Digest, three.Digest);
        Assert.InRange(one.Lost, 0, one.Due - 1);
    }

    private static async Task<(StudyResult Sample, StudyResult Packet)> RunBoth(Experiment experiment) =>
        (await experiment.RunAsync(OneThread), await experiment.Set("fidelity=packet").RunAsync(OneThread));
}
