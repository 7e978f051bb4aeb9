using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>When a vehicle has new frames: Poisson on the service channel, periodic with a random phase on the control channel.</summary>
internal sealed class Arrivals
{
    private readonly bool _poisson;
    private readonly double _periodNs;
    private RandomStream _random;
    private double _nextNs;

    public Arrivals(int vehicle, TrialPlan plan, Band band, double rateHz)
    {
        _poisson = band == Band.Service;
        _periodNs = 1e9 / rateHz;
        _random = new(plan.Key(vehicle, Purpose.Arrivals, (int)band));
        _nextNs = rateHz == 0 ? Units.Never : _periodNs * (_poisson ? _random.NextExponential() : _random.NextDouble());
        NextNs = (long)Math.Min(_nextNs, Units.Never);
    }

    public long NextNs { get; private set; }

    public void Advance()
    {
        _nextNs += _periodNs * (_poisson ? _random.NextExponential() : 1);
        NextNs = (long)Math.Min(_nextNs, Units.Never);
    }
}
