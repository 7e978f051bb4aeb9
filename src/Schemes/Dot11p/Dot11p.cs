using Emulation.Core;

namespace Emulation.Schemes;

/// <summary>802.11p: a warning is one frame in the voice category, among the heartbeats.</summary>
internal class Dot11p : VehicleProtocol
{
    public static Part Part { get; } =
        Part.Scheme<PartSettings>("802.11p", _ => TraitsOf("802.11p", combines: false), _ => new Dot11p());

    public override void OnWarning(WarningMessage warning) =>
        Queue(new Packet { Warning = warning }, NowNs + DeadlineNs);

    public override void OnForward(WarningMessage warning, long dueAtNs) =>
        Queue(new Packet { Warning = warning }, dueAtNs);

    protected static SchemeTraits TraitsOf(string name, bool combines) =>
        new(new FrameWaveform(Band.Control) { Combines = combines })
        {
            Forwards = true,
            Explanation = $"{name} has no interrupt: the warning contends for the control channel.",
        };

    protected virtual void Queue(Packet frame, long dueAtNs) => Radio.Contend(frame, AccessCategory.Voice, dueAtNs);
}
