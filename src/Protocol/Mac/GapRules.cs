using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>How a <see cref="CongestionGate"/> turns busy ratios into the least gap between two frames.</summary>
internal interface IGapRule
{
    long GapNs { get; }

    /// <summary>Takes the busy ratio of the last 100 ms.</summary>
    void Measured(double busyRatio);
}

/// <summary>Five states, each with its gap. A measurement moves it by one state at most.</summary>
internal sealed class ReactiveGap(long frameNs) : IGapRule
{
    private const long ShortFrameNs = 500_000;

    private static readonly (double FromRatio, int GapMs)[] ForShortFrames =
        [(0, 50), (0.3, 100), (0.4, 200), (0.5, 250), (0.65, 1000)];

    private static readonly (double FromRatio, int GapMs)[] ForLongFrames =
        [(0, 100), (0.3, 200), (0.4, 400), (0.5, 500), (0.6, 1000)];

    private readonly (double FromRatio, int GapMs)[] _states = frameNs <= ShortFrameNs ? ForShortFrames : ForLongFrames;
    private int _state;

    public long GapNs => Units.MsToNs(_states[_state].GapMs);

    public void Measured(double busyRatio)
    {
        if (_state + 1 < _states.Length && busyRatio >= _states[_state + 1].FromRatio)
        {
            _state++;
        }
        else if (busyRatio < _states[_state].FromRatio)
        {
            _state--;
        }
    }
}

/// <summary>A linear controller of the vehicle's duty cycle, which runs at every second measurement.</summary>
internal sealed class AdaptiveGap(long frameNs) : IGapRule
{
    private const double TargetRatio = 0.68;
    private const double Decay = 0.016;
    private const double Gain = 0.0012;
    private const double LargestFall = 0.00025;
    private const double LargestRise = 0.0005;
    private const double LeastDuty = 0.0006;
    private const double MostDuty = 0.03;
    private const long LeastGapNs = 25_000_000;
    private const long MostGapNs = 1_000_000_000;

    private double _duty = (LeastDuty + MostDuty) / 2;
    private double? _firstOfPair;
    private double? _smoothedRatio;

    public long GapNs => Math.Clamp((long)(frameNs / _duty), LeastGapNs, MostGapNs);

    public void Measured(double busyRatio)
    {
        if (_firstOfPair is not { } first)
        {
            _firstOfPair = busyRatio;
            return;
        }

        _firstOfPair = null;
        double meanOfPair = (first + busyRatio) / 2;
        _smoothedRatio = ((_smoothedRatio ?? meanOfPair) + meanOfPair) / 2;
        double step = Math.Clamp(Gain * (TargetRatio - _smoothedRatio.Value), -LargestFall, LargestRise);
        _duty = Math.Clamp(((1 - Decay) * _duty) + step, LeastDuty, MostDuty);
    }
}
