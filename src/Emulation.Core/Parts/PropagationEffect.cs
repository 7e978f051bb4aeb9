namespace Emulation;

/// <summary>A loss on every link, on every band, on top of the scenario's propagation model.</summary>
public abstract class PropagationEffect
{
    /// <summary>The most that the effect ever amplifies a link. Signals are followed that much further.</summary>
    public virtual double MostGainDb => 0;

    /// <summary>
    /// The added loss, which may be infinite. A link is evaluated many times and on any thread, so the answer may
    /// depend only on the link and the settings.
    /// </summary>
    public abstract double LossDb(RadioLink link);
}

/// <summary>The two ends of a link at one time. They come in the same order whichever of them sends.</summary>
public readonly record struct RadioLink
{
    /// <summary>One end.</summary>
    public Position A { get; init; }

    /// <summary>The other end.</summary>
    public Position B { get; init; }

    /// <summary>How far apart they are.</summary>
    public double DistanceM { get; init; }

    /// <summary>The carrier's frequency.</summary>
    public double CarrierHz { get; init; }

    /// <summary>When the transmission starts.</summary>
    public long TimeNs { get; init; }

    /// <summary>A random number from 0 up to 1 that this effect has for this pair of ends throughout a trial.</summary>
    public double Uniform { get; init; }
}
