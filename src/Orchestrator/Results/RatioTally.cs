using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>A ratio of two sums over trials, such as latency over deliveries, with the trial as the unit of its interval.</summary>
internal sealed class RatioTally
{
    private double _top, _bottom, _topSquared, _product, _bottomSquared;
    private int _trials;

    public void Add(double top, double bottom)
    {
        _trials += bottom > 0 ? 1 : 0;
        (_top, _bottom) = (_top + top, _bottom + bottom);
        (_topSquared, _product, _bottomSquared) = (_topSquared + (top * top), _product + (top * bottom), _bottomSquared + (bottom * bottom));
    }

    /// <summary>Student's t on the ratio's standard error by the delta method, kept from 0 to <paramref name="most"/>. Null below two trials.</summary>
    public (double Low, double High)? Interval95(double most)
    {
        if (_trials < 2)
        {
            return null;
        }

        double ratio = _top / _bottom, scatter = Math.Max(0, _topSquared - (2 * ratio * _product) + (ratio * ratio * _bottomSquared));

        double half = Student.Quantile975(_trials - 1) * Math.Sqrt(scatter * _trials / (_trials - 1)) / _bottom;
        return (Math.Max(0, ratio - half), Math.Min(most, ratio + half));
    }
}
