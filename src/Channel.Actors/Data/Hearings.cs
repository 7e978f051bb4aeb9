using Emulation.Core;

namespace Emulation.Channels;

/// <summary>
/// Collects what a band's listeners have received, each with the time at which its vehicle may act on it.
/// </summary>
internal sealed class Hearings(Links links)
{
    private readonly BandUse _use = links.Plan.UseOf(links.Band);
    private readonly List<Hearing> _heard = [];
    private readonly long _decodeNs = links.Plan.Scenario.DecodeNs();

    public bool WantsPower => _use.Listens.HasFlag(Receptions.Power);

    public bool Wants(Emission emission) => _use.IsListenedTo && _use.FirstHeardNs(emission.Sent) < Units.Never;

    public Hearing[] Take()
    {
        Hearing[] heard = [.. _heard];
        _heard.Clear();
        return heard;
    }

    /// <summary>One of the modem's packets. <paramref name="snr"/> is the receiver's own measure of it.</summary>
    public void AddWarning(int receiver, WarningMessage message, long startNs, long decodedAtNs, double snr) =>
        Add(receiver, new()
        {
            StartNs = startNs,
            DecodedAtNs = decodedAtNs + _decodeNs,
            PowerDbm = Units.ToDb(snr * links.NoiseMw),
            Warning = message,
        });

    /// <summary>
    /// A frame or slot whose header was decoded at one receiver of its footprint, and perhaps its data too.
    /// </summary>
    public void AddPacket(Footprint footprint, int index, bool newWarning, bool newHeartbeat)
    {
        Emission packet = footprint.Emission;
        if (!Wants(packet))
        {
            return;
        }

        long delayNs = (long)(footprint.DistancesM[index] * (1e9 / Units.LightSpeedMps));
        Add(footprint.Receivers[index], new()
        {
            StartNs = packet.StartNs + delayNs,
            DecodedAtNs = packet.EndNs + delayNs + _decodeNs,
            PowerDbm = Units.ToDb(footprint.PowersMw[index]),
            Sender = packet.Source,
            Warning = newWarning ? packet.Sent.Message : null,
            IsHeartbeat = newHeartbeat,
            Header = packet.Sent.Header,
            SubChannels = packet.Sent.SubChannels,
        });
    }

    public void AddReading(int receiver, PowerReading reading, long endNs) =>
        _heard.Add(new(ActsAtNs(receiver, endNs), receiver, links.Band, Reception: null, reading));

    public void AddBusyRatio(int receiver, float ratio, long endNs) =>
        _heard.Add(new(ActsAtNs(receiver, endNs), receiver, links.Band, Reception: null, BusyRatio: ratio));

    private void Add(int receiver, Reception reception) =>
        _heard.Add(new(ActsAtNs(receiver, reception.DecodedAtNs), receiver, links.Band, reception));

    private long ActsAtNs(int receiver, long knownAtNs) =>
        knownAtNs + _use.ReactionNs + links.Plan.Faults.ProcessingDelayNs(receiver, knownAtNs);
}
