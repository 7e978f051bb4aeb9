using System.Numerics;
using CsCheck;
using Emulation.Analysis.Formulas;

namespace Emulation.Analysis.Tests;

/// <summary>Expected values come from the paper, or from separate numpy and scipy programs.</summary>
public class FormulaTests
{
    [Theory]
    [InlineData(1, 2, 0.7309879)]
    [InlineData(10.37, 5.678, 9.854745e-7)]
    [InlineData(15, 7.373, 8.359443e-15)]
    public void Marcum_Q_matches_scipy(double a, double b, double complement)
    {
        Assert.Equal(complement, MarcumQ.Complement(a, b), complement * 1e-6);
        Assert.Equal(1 - complement, MarcumQ.Q1(a, b), 1e-7);
    }

    [Theory]
    [InlineData(30, 5)]
    [InlineData(40, 7)]
    [InlineData(120, 100)]
    public void Both_far_tails_match_the_Bessel_series(double a, double b)
    {
        double Series(int from) => Math.Exp(-(a - b) * (a - b) / 2)
            * Enumerable.Range(from, 200).Sum(k => Math.Pow(b / a, k) * MathNet.Numerics.SpecialFunctions.BesselIScaled(k, a * b));

        Assert.Equal(1, MarcumQ.Complement(a, b) / Series(1), 1e-8);
        Assert.Equal(1, MarcumQ.Q1(b, a) / Series(0), 1e-8);
    }

    [Fact]
    public void The_tails_add_up_to_one() => Gen.Select(Gen.Double[0, 60], Gen.Double[0, 60]).Sample(
        (a, b) => Math.Abs(MarcumQ.Q1(a, b) + MarcumQ.Complement(a, b) - 1) < 1e-10, seed: "0000000000a1", threads: 1);

    [Fact]
    public void Marcum_Q_has_its_limits()
    {
        Assert.Equal(Math.Exp(-4.5), MarcumQ.Q1(0, 3), 1e-15);
        Assert.Equal(1, MarcumQ.Q1(3, 0), 1e-14);
        Assert.Equal(0, MarcumQ.Complement(double.PositiveInfinity, 7));
        Assert.Throws<ArgumentOutOfRangeException>(() => MarcumQ.Q1(double.NaN, 1));
    }

    [Theory]
    [InlineData(64, 1)]
    [InlineData(64, 3)]
    [InlineData(63, 2)]
    [InlineData(1024, 1)]
    public void Proposition_1_is_the_correlation_across_a_sign_change(int n, int root)
    {
        Complex[] z = [.. Enumerable.Range(0, n).Select(i => Complex.FromPolarCoordinates(1, -Math.PI * (root * i * (i + (n % 2)) % (2 * n)) / n))];
        for (int lag = 1; lag < n; lag++)
        {
            Complex y = 0;
            for (int i = 0; i < n; i++)
            {
                y += Complex.Conjugate(z[i]) * (i + lag < n ? z[i + lag] : -z[i + lag - n]);
            }

            Assert.Equal(y.Magnitude, InterruptCorrelation.SideLobe(lag, n, root), 1e-11);
        }
    }

    [Fact]
    public void Lemmas_2_and_3_give_about_NQ()
    {
        Assert.Equal(64512, InterruptCorrelation.NoiseVariance(1024, 63));
        Assert.Equal(1.002, InterruptCorrelation.WifiVariance(1024, 63) / 64512, 5e-4);

        // Subcarriers that fill the band are white noise (Parseval).
        Assert.Equal(63 * 7, InterruptCorrelation.WifiVariance(63, 7, subcarriers: 63, oversampling: 1), 1e-8);
    }

    [Theory]
    [InlineData(Theorem4Form.AsPrinted, -24.70, -27.78, -30.83)]
    [InlineData(Theorem4Form.PerLag, -27.71, -30.79, -33.84)]
    [InlineData(Theorem4Form.PerWindow, -26.46, -29.47, -32.45)]
    public void Theorem_4_needs_this_SINR_for_one_miss_in_a_million(Theorem4Form form, double q31, double q63, double q127)
    {
        Assert.Equal(q31, new NeymanPearson(Q: 31, Form: form).SinrDbFor(1e-6), 0.006);
        Assert.Equal(q63, new NeymanPearson(Q: 63, Form: form).SinrDbFor(1e-6), 0.006);
        Assert.Equal(q127, new NeymanPearson(Q: 127, Form: form).SinrDbFor(1e-6), 0.006);
    }

    [Theory]
    [InlineData(-34, 0.555)]
    [InlineData(-33, 0.232)]
    [InlineData(-32, 4.37e-2)]
    [InlineData(-31, 2.50e-3)]
    [InlineData(-30, 2.69e-5)]
    [InlineData(30, 0)]
    public void The_corrected_theorem_misses_at_this_rate(double sinrDb, double missRate) =>
        Assert.Equal(missRate, new NeymanPearson().MissRate(sinrDb), missRate * 3e-3);

    [Fact]
    public void The_printed_threshold_squares_the_false_alarm_rate()
    {
        var printed = new NeymanPearson(FalseAlarmRate: 0.1, Form: Theorem4Form.AsPrinted);

        Assert.Equal(0.01, printed.FalseAlarmsPerLag(), 1e-15);
        Assert.Equal(Math.Sqrt(2 * 9 * Math.Log(10)), printed.Threshold(9), 1e-12);
        Assert.Equal(Math.Sqrt(9 * Math.Log(10)), (printed with { Form = Theorem4Form.PerLag }).Threshold(9), 1e-12);
    }

    [Fact]
    public void Only_a_rate_per_window_gives_the_papers_false_alarms_an_hour()
    {
        Assert.Equal(0.837, new NeymanPearson().NominalFalseAlarmsPerHour(), 5e-4);
        Assert.Equal(0.837, new NeymanPearson().FalseAlarmsPerHour(), 5e-4);
        Assert.Equal(54_000, new NeymanPearson(Form: Theorem4Form.PerLag).FalseAlarmsPerHour(), 1e-6);
    }

    [Fact]
    public void More_relays_make_a_two_hop_miss_rarer()
    {
        Assert.Equal(1e-6, NeymanPearson.TwoHopMissRate(0.01, 3), 1e-18);
        Assert.Equal(1, NeymanPearson.TwoHopMissRate(0.01, 0));
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(580, 0.85, 0.95)]
    [InlineData(-1290, 4.9, 5.05)]
    [InlineData(2325, 80, double.PositiveInfinity)]
    [InlineData(116_000, 52.5, 53.5)]
    public void A_carrier_offset_costs_this_much(double offsetHz, double lowDb, double highDb) =>
        Assert.InRange(InterruptCorrelation.CoherentLossDb(offsetHz, 1024, 63), lowDb, highDb);

    [Theory]
    [InlineData(10, 15, 3.5605e-5)]
    [InlineData(11, 13, 9.5756e-5)]
    [InlineData(12, 12, 2.1814e-4)]
    [InlineData(20, 7, 7.2385e-3)]
    [InlineData(30, 4, 3.9789e-2)]
    [InlineData(1, 4, 0)]
    [InlineData(2, 395, 1)]
    public void Theorem_5_gives_this_loss(int k, int degree, double loss) =>
        Assert.Equal(loss, new MultiReplicaAloha().LossRate(k, degree), loss * 3e-5);

    [Fact]
    public void Theorems_5_and_6_give_the_papers_constants()
    {
        var aloha = new MultiReplicaAloha();

        Assert.Equal(0.924807, aloha.CleanProbability(15), 5e-7);
        Assert.Equal(15.24, aloha.OptimalDegree(10), 0.005);
        Assert.Equal(7.22, aloha.OptimalDegree(20), 0.005);
        Assert.Equal(11.32, aloha.SustainableSenders(1e-4), 0.005);
        Assert.Throws<ArgumentOutOfRangeException>(() => aloha.LossRate(2, 396));
    }
}
