namespace Emulation.Schemes;

/// <summary>802.11bd: 802.11p with repetitions, whose SINRs a receiver adds up.</summary>
internal sealed class Dot11bd(Dot11Settings settings) : Dot11p(settings)
{
    public static new Part Part { get; } = Part.Scheme<Dot11Settings>(
        "802.11bd",
        settings => TraitsOf("802.11bd", settings, combines: true),
        settings => new Dot11bd(settings),
        section: "access");

    protected override int FramesInACopy => 1 + Settings.Repetitions;

    protected override void Queue(Packet frame, long dueAtNs)
    {
        if (Settings.Repetition == RepetitionMode.Sifs)
        {
            Radio.Contend(frame, AccessCategory.Voice, dueAtNs, repeats: Settings.Repetitions);
            return;
        }

        for (int copy = 0; copy <= Settings.Repetitions; copy++)
        {
            Radio.Contend(frame, AccessCategory.Voice, dueAtNs);
        }
    }
}
