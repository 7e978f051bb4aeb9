using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// Decides which warnings a vehicle passes on. Everyone who hears a warning from its sender plans one copy at a random
/// time before its deadline, and drops it on hearing that near neighbours have sent enough. So copies come from every
/// place that the warning reached, and their number follows the area rather than the crowd.
/// </summary>
internal sealed class Forwarder(VehicleMac mac, Action<WarningMessage, long> send)
{
    private readonly ForwardingSpec _spec = mac.Plan.Scenario.Forwarding;
    private readonly Dictionary<WarningMessage, int> _copiesHeard = [];

    public void Hear(Reception reception, bool isNew)
    {
        if (reception.Warning is not { } warning)
        {
            return;
        }

        WarningMessage content = ForwardedCopy.Content(warning);
        if (!reception.IsForwarded && isNew)
        {
            Plan(warning, content);
        }
        else if (reception.IsForwarded && reception.PowerDbm >= _spec.NearDbm
            && _copiesHeard.TryGetValue(content, out int heard))
        {
            _copiesHeard[content] = heard + 1;
        }
    }

    private void Plan(WarningMessage warning, WarningMessage content)
    {
        // The message gives its time in microseconds modulo 2³², on the clock that all vehicles share.
        long nowUs = mac.NowNs / 1000;
        long generatedNs = (nowUs - unchecked((uint)nowUs - warning.TimeUs)) * 1000;
        long dueAtNs = generatedNs + mac.Plan.DeadlineNs;
        long airtimeNs = mac.Transmitter.AirtimeNs(new() { Warning = warning });
        long spareNs = dueAtNs - Timing.CarrierSenseNs - airtimeNs - mac.NowNs;
        if (spareNs < 0)
        {
            return;
        }

        var random = new RandomStream(mac.Plan.Key(mac.Vehicle, Purpose.Forwarding, (long)warning.Hash()));
        mac.SetTimer(mac.NowNs + random.NextBelow(spareNs + 1), () => SendIfNeeded(warning, content, dueAtNs));
        _copiesHeard[content] = 0;
        mac.SetTimer(dueAtNs, () => _copiesHeard.Remove(content));
    }

    private void SendIfNeeded(WarningMessage warning, WarningMessage content, long dueAtNs)
    {
        if (_copiesHeard[content] < _spec.EnoughCopies)
        {
            send(warning, dueAtNs);
        }
    }
}
