using Emulation.Analysis.Loss;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Emulation.Reporting.Paper;

internal enum ClaimVerdict
{
    Holds,
    Fails,
    Unresolved,
}

/// <summary>Whose work a row tests, and so who is at fault if it fails.</summary>
internal enum Subject
{
    /// <summary>The paper's formulas, figures and protocol as printed.</summary>
    Paper,

    /// <summary>Our corrections, and the detector and the relay wait that we added.</summary>
    V2xemu,
}

/// <summary>Where a value of ours comes from.</summary>
internal enum Method
{
    Formula,
    Samples,
    ImportanceSampling,
    CollisionModel,
    Emulation,
}

/// <summary>A value with its 95% interval. An end that nothing bounds is infinite.</summary>
internal readonly record struct Measured(double Value, double Low, double High)
{
    public static Measured Unknown { get; } = new(double.NaN, double.NegativeInfinity, double.PositiveInfinity);

    public static implicit operator Measured(RateEstimate rate) => new(rate.Rate, rate.Low, rate.High);

    public static Measured Exact(double value) => new(value, value, value);

    /// <summary>The mean of independent values, with Student's interval.</summary>
    public static Measured Mean(IReadOnlyList<double> values)
    {
        if (values.Count < 2)
        {
            return Unknown;
        }

        (double mean, double deviation) = values.MeanStandardDeviation();
        double half = StudentT.InvCDF(0, 1, values.Count - 1, 0.975) * deviation / Math.Sqrt(values.Count);
        return new(mean, mean - half, mean + half);
    }

    /// <summary>The largest of several values, between the largest lower end and the largest upper end.</summary>
    public static Measured Worst(IEnumerable<Measured> values) =>
        values.Aggregate((a, b) => new(Math.Max(a.Value, b.Value), Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)));

    /// <summary>Applies a function that only rises or only falls.</summary>
    public Measured Through(Func<double, double> function) =>
        new(function(Value), Math.Min(function(Low), function(High)), Math.Max(function(Low), function(High)));

    /// <summary>A ratio of values that are not negative, with the widest interval that the two allow.</summary>
    public Measured Over(Measured other) => new(Value / other.Value, Low / other.High, High / other.Low);

    public ChartPoint At(double x) => new(x, Value, Low, High);
}

/// <summary>A stated value, the range of true values that would bear it out, and that range's margin in words.</summary>
internal readonly record struct Stated(double Value, double Low, double High, string Margin)
{
    /// <summary>For simulated values, which the paper gives without error bars.</summary>
    public const double Tolerance = 0.25;

    public static Stated About(double value, double share = Tolerance) => Within(value, Math.Abs(value) * share) with { Margin = Invariant($"±{100 * share:G3}%") };

    public static Stated Within(double value, double margin) =>
        new(value, value - margin, value + margin, margin switch { 0 => "", < 1e-3 => Invariant($"±{margin:0e0}"), _ => Invariant($"±{margin}") });

    public static Stated AtMost(double value, double share = 0) =>
        new(value, double.NegativeInfinity, value + (Math.Abs(value) * share), share == 0 ? "" : Invariant($"+{100 * share:G3}%"));
}

/// <summary>One row of the comparison: what the paper says, and what was found here.</summary>
/// <param name="Id">A lasting name, for scripts.</param>
/// <param name="Text">The quantity.</param>
/// <param name="Paper">The paper's value, or what its protocol needs.</param>
/// <param name="Ours">What this run found.</param>
/// <param name="Method">How it found it.</param>
/// <param name="Unit">Of every number in the row.</param>
internal sealed record Claim(string Id, string Text, Stated Paper, Measured Ours, Method Method, string Unit = "")
{
    /// <summary>The value is a target or a correction of ours, which the paper does not print.</summary>
    public bool IsOwn { get; init; }

    /// <summary>
    /// Not the same as who stated the value: our detector can miss the paper's figure, and the paper's our target.
    /// </summary>
    public Subject About { get; init; }

    /// <summary>The verdict, which for a failure says whose it is.</summary>
    public string VerdictText => (Verdict, About) switch
    {
        (ClaimVerdict.Fails, Subject.Paper) => "fails: paper's error",
        (ClaimVerdict.Fails, _) => "fails: our shortfall",
        (ClaimVerdict.Holds, _) => "holds",
        _ => "unresolved",
    };

    /// <summary>It holds if the whole interval is in the accepted range, and fails if none of it is.</summary>
    public ClaimVerdict Verdict =>
        Ours.Low >= Paper.Low && Ours.High <= Paper.High ? ClaimVerdict.Holds
        : Ours.High < Paper.Low || Ours.Low > Paper.High ? ClaimVerdict.Fails
        : ClaimVerdict.Unresolved;

    public string PaperText => $"{(double.IsFinite(Paper.Low) ? "" : "≤ ")}{WithUnit(Paper.Value, IsOwn ? Digits : 5)}{(IsOwn ? " †" : "")}";

    public string OursText => WithUnit(Ours.Value, Digits);

    public string IntervalText => Ours.Low == Ours.High ? "" : $"{Number(Ours.Low, Digits)} to {Number(Ours.High, Digits)}";

    private int Digits => (Unit == "dB" && Math.Abs(Ours.Value) >= 10) || Unit == "ms" || Method == Method.Formula ? 4 : 3;

    private string WithUnit(double value, int digits) => $"{Number(value, digits)} {Unit}".TrimEnd();

    private static string Number(double value, int digits) => Math.Abs(value) switch
    {
        double.NaN or double.PositiveInfinity => "?",
        > 0 and < 1e-3 => value.ToString($"0.{new string('#', digits - 1)}e0", null),
        >= 1000 => Invariant($"{value:N0}"),
        _ => value.ToString($"G{digits}", null),
    };
}
