using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// When a vehicle has new frames: Poisson on the service channel, periodic with a random phase on the control channel.
/// </summary>
internal sealed class Arrivals
{
    private readonly bool _poisson;
    private readonly double _periodNs;
    private readonly long _startNs;
    private RandomStream _random;

    // Counted from the start.
    private double _nextNs;

    public Arrivals(int vehicle, TrialPlan plan, Band band, double rateHz)
    {
        _poisson = band == Band.Service;
        _startNs = plan.StartNs;
        _periodNs = 1e9 / rateHz;
        _random = new(plan.Key(vehicle, Purpose.Arrivals, (int)band));
        _nextNs = rateHz == 0 ? Units.Never : _periodNs * (_poisson ? _random.NextExponential() : _random.NextDouble());
        NextNs = TimeOfNext();
    }

    public long NextNs { get; private set; }

    public void Advance()
    {
        _nextNs += _periodNs * (_poisson ? _random.NextExponential() : 1);
        NextNs = TimeOfNext();
    }

    private long TimeOfNext() => _nextNs < Units.Never ? _startNs + (long)_nextNs : Units.Never;
}
