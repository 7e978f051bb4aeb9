using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Schemes;

/// <summary>Interrupt-and-access in which a receiver cancels every replica of each warning that it decodes.</summary>
internal sealed class CodedAloha : AccessScheme
{
    private const string Title = "coded-aloha";
    private const int UsualDegree = 4;

    public static Part Part { get; } = Part.Placement<Checks>(Title, _ => new CodedAloha());

    public override string Name => Title;

    public override int AutoDegree(AccessWindow window) => UsualDegree;

    public override IReadOnlyList<long> Place(WarningMessage message, AccessWindow window) =>
        PlaceUniformly(message, window);

    private sealed record Checks : PartSettings
    {
        public override void Check(ScenarioCheck scenario)
        {
            long neededNs = UsualDegree * scenario.Window.PacketNs;
            if (scenario.Setting("access.degree") is null && neededNs > scenario.Window.LengthNs)
            {
                scenario.Refuse(
                    $"access.degree {UsualDegree} needs {neededNs / 1e6} ms on air, which does not fit between "
                    + $"access.start_ms ({scenario.Setting("access.start_ms")}) "
                    + $"and warnings.deadline_ms ({scenario.Setting("warnings.deadline_ms")}).",
                    "access.degree", "warnings.deadline_ms", "access.start_ms", "access.bandwidth_mhz",
                    "access.scheme");
            }
        }
    }
}
