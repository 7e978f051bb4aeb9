using Emulation.Core;

namespace Emulation;

/// <summary>
/// What a protocol and an application share. Each vehicle has its own object, which is called by one thread at a time.
/// A vehicle that restarts after a crash, or returns to the road, gets a new one. To keep one result for one seed, use
/// no static state, no wall clock and no random numbers but <see cref="Random"/>.
/// </summary>
public abstract class VehiclePart
{
    private IPartHost? _host;

    private protected VehiclePart()
    {
    }

    /// <summary>The vehicle's index, which its warnings carry as <see cref="WarningMessage.SenderId"/>.</summary>
    protected int Vehicle => Host.Vehicle;

    /// <summary>The present, in nanoseconds of virtual time. It is negative during a warm-up.</summary>
    protected long NowNs => Host.NowNs;

    /// <summary>How long after its generation a warning is due.</summary>
    protected long DeadlineNs => Host.DeadlineNs;

    /// <summary>Where the vehicle is now.</summary>
    protected Position Position => Host.Position;

    /// <summary>
    /// Where it points, clockwise from north, from 0 up to 360. Null for a vehicle of a trace that never moves.
    /// </summary>
    protected double? HeadingDeg => Host.HeadingDeg;

    /// <summary>A random stream that belongs to this part, vehicle, trial and seed.</summary>
    protected Random Random => Host.Random;

    private protected IPartHost Host => _host ?? throw new RuleBrokenException(
        "It used its vehicle in its constructor. Do that in OnStart.");

    /// <summary>The vehicle is on the road and running.</summary>
    public virtual void OnStart()
    {
    }

    /// <summary>The vehicle has received something that the part listens for, <c>radio.reaction_us</c> ago.</summary>
    public virtual void OnReception(Reception reception)
    {
    }

    /// <summary>The vehicle has crashed. This is the last call to the object, and it can no longer send.</summary>
    public virtual void OnCrash()
    {
    }

    internal void Attach(IPartHost host) => _host = _host is null
        ? host
        : throw new RuleBrokenException("It gave one object to two vehicles. Make a new one for each.");

    /// <summary>Calls <paramref name="action"/> at a time, which may be now but not earlier.</summary>
    protected void SetTimer(long atNs, Action action) => Host.SetTimer(atNs, action);

    /// <summary>Adds to a figure of the summary, which is summed over vehicles and trials.</summary>
    /// <param name="figure">Its name, in small letters, digits and underscores.</param>
    /// <param name="amount">A whole number, so that the order of summing cannot matter.</param>
    protected void Count(string figure, long amount = 1) => Host.Count(figure, amount);

    /// <summary>
    /// A number that every vehicle is configured with, such as <c>heartbeats.rate_hz</c>. Null stands for <c>auto</c>,
    /// and a switch is 0 or 1.
    /// </summary>
    protected double? Setting(string key) => Host.Setting(key);
}

/// <summary>The emulator's side of one part in one vehicle.</summary>
internal interface IPartHost
{
    int Vehicle { get; }

    long NowNs { get; }

    long DeadlineNs { get; }

    Position Position { get; }

    double? HeadingDeg { get; }

    Random Random { get; }

    VehicleRadio Radio { get; }

    void SetTimer(long atNs, Action action);

    void Count(string figure, long amount);

    double? Setting(string key);

    void Raise(ushort type, byte severity, ulong details);
}
