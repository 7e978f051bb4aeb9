using Emulation.Core;

namespace Emulation.Schemes;

/// <summary>802.11p: a warning is one frame or more in the voice category.</summary>
internal class Dot11p(Dot11Settings settings) : VehicleProtocol
{
    private const long SensingAndAifsNs = 66_000;
    private const long BackOffSlotNs = 13_000;

    public static Part Part { get; } = Part.Scheme<Dot11Settings>(
        "802.11p",
        settings => TraitsOf("802.11p", settings, combines: false),
        settings => new Dot11p(settings),
        section: "access");

    protected Dot11Settings Settings => settings;

    protected virtual int FramesInACopy => 1;

    public override void OnWarning(WarningMessage warning)
    {
        long dueAtNs = NowNs + DeadlineNs;
        long fromNs = NowNs;
        if (settings.BehindInterrupt)
        {
            Radio.SendInterrupt();
            fromNs += (long)(Setting("access.start_ms")!.Value * 1e6);
        }

        var frame = new Packet { Warning = warning };
        int copies = (int)Setting("access.copies")!.Value;
        double staggerNs = StaggerNs(frame, copies, leftNs: dueAtNs - fromNs);

        // Each copy has its own part of the time, so that one long frame of another's cannot cover them all.
        for (int copy = 0; copy < copies; copy++)
        {
            long atNs = fromNs + (long)((copy + Random.NextDouble()) * staggerNs / copies);
            if (atNs == NowNs)
            {
                Queue(frame, dueAtNs);
            }
            else
            {
                SetTimer(atNs, () => Queue(frame, dueAtNs));
            }
        }
    }

    public override void OnForward(WarningMessage warning, long dueAtNs) =>
        Queue(new Packet { Warning = warning }, dueAtNs);

    protected static SchemeTraits TraitsOf(string name, Dot11Settings settings, bool combines)
    {
        var frames = new FrameWaveform(settings.BehindInterrupt ? Band.Service : Band.Control)
        {
            Combines = combines,
            VoiceWindow = settings.ContentionWindow,
        };
        return new SchemeTraits(frames)
        {
            Forwards = true,
            UsesInterrupt = settings.BehindInterrupt,
            Explanation = settings.BehindInterrupt
                ? $"Behind the interrupt, the warning contends for the service channel as {name} does."
                : $"{name} has no interrupt: the warning contends for the control channel.",
        };
    }

    protected virtual void Queue(Packet frame, long dueAtNs) => Radio.Contend(frame, AccessCategory.Voice, dueAtNs);

    // At most so long that the last copy can still end in time, if no other frame delays it.
    private double StaggerNs(Packet frame, int copies, long leftNs)
    {
        long frameNs = SensingAndAifsNs + (settings.ContentionWindow * BackOffSlotNs) + Radio.AirtimeNs(frame);
        long roomNs = Math.Max(0, leftNs - (FramesInACopy * frameNs));
        if (settings.StaggerMs is { } staggerMs)
        {
            return Math.Min(roomNs, staggerMs * 1e6);
        }

        return copies == 1 ? 0 : roomNs;
    }
}
