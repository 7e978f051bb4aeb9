using System.Collections.Concurrent;
using Emulation.Core;

namespace Emulation.Actors.Tests;

/// <summary>What a part was told, by whom and when.</summary>
internal sealed record Told<T>(int Vehicle, long AtNs, T What);

/// <summary>An application that notes what it hears, and otherwise does what a test says.</summary>
internal sealed class ScriptedApplication(ConcurrentQueue<Told<Reception>> heard, Action<ScriptedApplication>? start)
    : Application
{
    public int Index => Vehicle;

    public static Part PartOf(
        ConcurrentQueue<Told<Reception>> heard, Action<ScriptedApplication>? start = null, Receptions listens = Receptions.Warnings) =>
        Part.Application<PartSettings>("scripted-application", _ => new ScriptedApplication(heard, start), listens);

    public override void OnStart() => start?.Invoke(this);

    public override void OnReception(Reception reception) => heard.Enqueue(new(Vehicle, NowNs, reception));

    public void At(double timeMs, Action action) => SetTimer(Units.MsToNs(timeMs), action);

    public void RaiseNow(ushort type = 1, byte severity = 0, ulong details = 0) => Raise(type, severity, details);
}

/// <summary>A protocol that notes all that it is told, and otherwise does what a test says.</summary>
internal sealed class ScriptedProtocol(Script script) : VehicleProtocol
{
    public int Index => Vehicle;

    public long Now => NowNs;

    public double? Heading => HeadingDeg;

    public VehicleRadio Transceiver => Radio;

    public override void OnStart() => script.Start?.Invoke(this);

    public override void OnWarning(WarningMessage warning) => script.Warning?.Invoke(this, warning);

    public override void OnHeartbeat(Packet heartbeat) => script.Heartbeat?.Invoke(this, heartbeat);

    public override void OnReception(Reception reception) => script.Heard.Enqueue(new(Vehicle, NowNs, reception));

    public override void OnPower(PowerReading reading) => script.Readings.Enqueue(new(Vehicle, NowNs, reading));

    public override void OnMedium(bool busy) => script.Medium?.Invoke(this, busy);

    public override void OnSent(Packet packet) => script.Sent.Enqueue(new(Vehicle, NowNs, packet));

    public override void OnCrash() => script.Crash?.Invoke(this);

    public void At(double timeMs, Action action) => SetTimer(Units.MsToNs(timeMs), action);
}

internal sealed record Script(SchemeTraits Traits)
{
    public Action<ScriptedProtocol>? Start { get; init; }

    public Action<ScriptedProtocol, WarningMessage>? Warning { get; init; }

    public Action<ScriptedProtocol, Packet>? Heartbeat { get; init; }

    public Action<ScriptedProtocol, bool>? Medium { get; init; }

    public Action<ScriptedProtocol>? Crash { get; init; }

    public ConcurrentQueue<Told<Reception>> Heard { get; } = [];

    public ConcurrentQueue<Told<PowerReading>> Readings { get; } = [];

    public ConcurrentQueue<Told<Packet>> Sent { get; } = [];

    public Part Part => Part.Scheme<PartSettings>("scripted", _ => Traits, _ => new ScriptedProtocol(this));
}
