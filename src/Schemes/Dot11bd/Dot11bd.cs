namespace Emulation.Schemes;

/// <summary>802.11bd: 802.11p with repetitions, whose SINRs a receiver adds up.</summary>
internal sealed class Dot11bd(Dot11bdSettings settings) : Dot11p
{
    public static new Part Part { get; } = Part.Scheme<Dot11bdSettings>(
        "802.11bd", _ => TraitsOf("802.11bd", combines: true), settings => new Dot11bd(settings), section: "access");

    protected override void Queue(Packet frame, long dueAtNs)
    {
        if (settings.Repetition == RepetitionMode.Sifs)
        {
            Radio.Contend(frame, AccessCategory.Voice, dueAtNs, repeats: settings.Repetitions);
            return;
        }

        for (int copy = 0; copy <= settings.Repetitions; copy++)
        {
            Radio.Contend(frame, AccessCategory.Voice, dueAtNs);
        }
    }
}
