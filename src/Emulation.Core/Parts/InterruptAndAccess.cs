using Emulation.Core;
using Emulation.Protocol;

namespace Emulation;

/// <summary>
/// The paper's protocol, with any placement of the replicas. It uses nothing that users' protocols cannot.
/// </summary>
internal sealed class InterruptAndAccess : VehicleProtocol
{
    public static SchemeTraits TraitsWith(AccessScheme placement) => new(new ModemWaveform(placement))
    {
        UsesInterrupt = true,
        Forwards = true,
    };

    public override void OnWarning(WarningMessage warning)
    {
        Radio.SendInterrupt();
        Radio.SendReplicas(warning);
    }

    // The first sender's interrupt has silenced the neighbourhood already.
    public override void OnForward(WarningMessage warning, long dueAtNs) =>
        Radio.Send(new Packet { Warning = warning }, NowNs);
}
