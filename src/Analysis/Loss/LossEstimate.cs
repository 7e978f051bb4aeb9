using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>A measured rate, its standard error and its 95% interval, all over trials.</summary>
internal readonly record struct RateEstimate(long Lost, double Rate, double StandardError, double Low, double High)
{
    /// <summary>The longer arm of the interval over the rate: 0.25 is ±25%. Infinite while nothing is lost.</summary>
    public double RelativeHalfWidth => Math.Max(High - Rate, Rate - Low) / Rate;

    public static RateEstimate Of(LossTally tally)
    {
        (double low, double high) = tally.Interval95();
        return new(tally.Lost, tally.Rate, tally.StandardError, low, high);
    }

    /// <summary>Whether the two intervals are apart, with this one the lower.</summary>
    public bool IsClearlyBelow(RateEstimate other) => High < other.Low;
}

/// <summary>What the Monte Carlo measured for one model.</summary>
/// <param name="Model">What was run.</param>
/// <param name="Trials">How often.</param>
/// <param name="Message">The share of messages lost.</param>
/// <param name="Global">The share of trials that lost any message.</param>
internal sealed record LossEstimate(CollisionModel Model, long Trials, RateEstimate Message, RateEstimate Global);
