using Emulation.Core;
using MathNet.Numerics.RootFinding;

namespace Emulation.Analysis.Formulas;

/// <summary>Three readings of Theorem 4.</summary>
public enum Theorem4Form
{
    /// <summary>As printed. It takes σu, the deviation of complex noise, as the Rayleigh scale, which costs 3 dB.</summary>
    AsPrinted,

    /// <summary>Corrected, with α the false-alarm probability of one lag.</summary>
    PerLag,

    /// <summary>Corrected, with α shared among the NQ lags of a window. A scenario's <c>false_alarm_rate</c> means this.</summary>
    PerWindow,
}

/// <summary>Theorem 4: the fixed-threshold detector's threshold, misses and false alarms. The defaults are the paper's settings.</summary>
/// <param name="N">Samples in a Zadoff-Chu block.</param>
/// <param name="Q">Blocks in the interrupt signal.</param>
/// <param name="FalseAlarmRate">α, between 0 and 1.</param>
/// <param name="Form">Which reading of the theorem to use.</param>
public sealed record NeymanPearson(int N = 1024, int Q = 63, double FalseAlarmRate = 1e-7, Theorem4Form Form = Theorem4Form.PerWindow)
{
    private double Samples => InterruptCorrelation.NoiseVariance(N, Q);

    /// <summary>The α in the exponent of the threshold.</summary>
    private double Alpha => FalseAlarmRate is > 0 and < 1
        ? FalseAlarmRate / (Form == Theorem4Form.PerWindow ? Samples : 1)
        : throw new InvalidOperationException("The false-alarm rate must lie between 0 and 1.");

    /// <summary>What the form takes as the variance of each of I and Q, over σu².</summary>
    private double RayleighShare => Form == Theorem4Form.AsPrinted ? 1 : 0.5;

    /// <summary>The false alarms an hour that the paper counts, with one test for each NQ samples: α·3600·fs/NQ.</summary>
    public double NominalFalseAlarmsPerHour(double sampleRateHz = InterruptCorrelation.SampleRateHz) =>
        FalseAlarmRate * 3600 * sampleRateHz / Samples;

    /// <summary>The false alarms an hour of a receiver that tests every lag of white noise against this threshold.</summary>
    public double FalseAlarmsPerHour(double sampleRateHz = InterruptCorrelation.SampleRateHz) =>
        FalseAlarmsPerLag() * 3600 * sampleRateHz;

    /// <summary>The probability that complex Gaussian noise passes this threshold at one lag. As printed it is α², not α.</summary>
    public double FalseAlarmsPerLag() => Math.Pow(Alpha, 2 * RayleighShare);

    /// <summary>u*, the threshold on the correlator's magnitude.</summary>
    /// <param name="correlatorVariance">σu² = ρx·σx² + NQ·σw².</param>
    public double Threshold(double correlatorVariance) => Math.Sqrt(-2 * RayleighShare * correlatorVariance * Math.Log(Alpha));

    /// <summary>P_M at the true lag. For a carrier offset, subtract <see cref="InterruptCorrelation.CoherentLossDb"/> from the SINR.</summary>
    /// <param name="sinrDb">Signal over interference and noise, in one sample.</param>
    /// <param name="varianceRatio">σu² over its value in white noise of the same power: 1 for white interference, σx²/NQ for Wi-Fi alone.</param>
    public double MissRate(double sinrDb, double varianceRatio = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(varianceRatio);
        return MarcumQ.Complement(Math.Sqrt(Units.FromDb(sinrDb) * Samples / (varianceRatio * RayleighShare)), Math.Sqrt(-2 * Math.Log(Alpha)));
    }

    /// <summary>The SINR in dB at which <see cref="MissRate"/> falls to <paramref name="missRate"/>.</summary>
    /// <param name="missRate">The target, from 1e-250 to less than the miss rate with no signal.</param>
    /// <param name="varianceRatio">As for <see cref="MissRate"/>.</param>
    public double SinrDbFor(double missRate, double varianceRatio = 1)
    {
        const double SpanDb = 300;
        ArgumentOutOfRangeException.ThrowIfLessThan(missRate, 1e-250);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(missRate, 1 - Alpha);
        return Bisection.FindRoot(sinrDb => (MissRate(sinrDb, varianceRatio) / missRate) - 1, -SpanDb, SpanDb, 1e-9, 200);
    }

    /// <summary>
    /// P_M^D: a two-hop neighbour misses all of the D secondary signals that reach it, taken as independent.
    /// The paper prints the complement.
    /// </summary>
    public static double TwoHopMissRate(double missRate, int relays)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(missRate);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(missRate, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(relays);
        return Math.Pow(missRate, relays);
    }
}
