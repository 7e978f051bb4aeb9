using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// Holds one part's object in one vehicle. Every call into it goes through here, so that a failure names the part.
/// </summary>
internal sealed class PartHost<TPart> : IPartHost
    where TPart : VehiclePart
{
    private readonly VehicleMac _mac;
    private readonly Part _part;
    private readonly TPart _instance;
    private readonly long _startedAtNs;
    private KeyedRandom? _random;

    public PartHost(VehicleMac mac, ChosenPart chosen, VehicleRadio radio)
    {
        _mac = mac;
        _part = chosen.Part;
        _startedAtNs = mac.NowNs;
        _instance = chosen.Create<TPart>();
        Radio = radio;
        Call(static (instance, host) => instance.Attach(host), this);
    }

    public Receptions Listens => _part.Listens;

    public int Vehicle => _mac.Vehicle;

    public long NowNs => _mac.NowNs;

    public long DeadlineNs => _mac.Plan.DeadlineNs;

    public Position Position => _mac.Plan.Fleet.PositionOf(Vehicle, NowNs);

    public double? HeadingDeg => _mac.Plan.Fleet.HeadingDegOf(Vehicle, NowNs);

    // The start is part of the key, so that a restarted vehicle does not draw the same numbers again.
    public Random Random =>
        _random ??= new(RandomStream.Derive(_mac.Plan.Key(Vehicle, Purpose.Parts, _startedAtNs), _part.Name));

    public VehicleRadio Radio { get; }

    public void Call(Action<TPart> handler) => Call(static (instance, call) => call(instance), handler);

    public void Call<TArgument>(Action<TPart, TArgument> handler, TArgument argument)
    {
        try
        {
            handler(_instance, argument);
        }
        catch (Exception error) when (error is not PartFailedException)
        {
            string vehicle = TerminalText.Quote(_mac.Plan.Fleet.IdOf(Vehicle));
            string where = $"on vehicle {vehicle} at {Units.NsToMs(NowNs)} ms of trial {_mac.Plan.Trial}";
            throw PartFailedException.Of(_part, where, error);
        }
    }

    public void SetTimer(long atNs, Action action)
    {
        ArgumentNullException.ThrowIfNull(action);
        if (atNs < NowNs)
        {
            throw new RuleBrokenException($"It set a timer in the past, at {Units.NsToMs(atNs)} ms.");
        }

        _mac.SetTimer(atNs, () => Call(static (_, due) => due(), action));
    }

    public void Count(string figure, long amount)
    {
        PartCounts.RequireName(figure);
        _mac.Count(_part.Name, figure, amount);
    }

    public double? Setting(string key) => VehicleSettings.Number(_mac.Plan.Scenario, key);

    public void Raise(ushort type, byte severity, ulong details) => _mac.Raise(new(type, severity, details));
}
