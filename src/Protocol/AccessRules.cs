using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>
/// A scenario's degrees and window, and its scheme's placement of replicas, which senders and receivers share.
/// </summary>
internal sealed class AccessRules
{
    private const int DegreeWithoutPlacement = 4;

    private readonly Part _part;
    private readonly AccessScheme? _placement;
    private readonly DegreeDistribution _degrees;

    public AccessRules(Scenario scenario)
    {
        _part = scenario.Parts.Scheme.Part;
        _placement = (scenario.Parts.Traits.Waveform as ModemWaveform)?.Placement;
        StartNs = Units.MsToNs(scenario.Access.StartMs);
        Window = scenario.AccessWindow();
        Cancels = scenario.Parts.Traits.Cancels;
        _degrees = scenario.Access.Degree ?? DegreeDistribution.Regular(AutoDegree());
    }

    /// <summary>From a warning's generation to its window.</summary>
    public long StartNs { get; }

    public AccessWindow Window { get; }

    public bool Cancels { get; }

    public int Degree(double uniform) => _degrees.Quantile(uniform);

    /// <summary>
    /// The scheme's placement, checked, since a scheme may be the user's. A forwarded copy stands alone.
    /// </summary>
    public IReadOnlyList<long> Place(WarningMessage message)
    {
        if (_placement is null)
        {
            throw new RuleBrokenException("It sent replicas, which needs a ModemWaveform with a placement.");
        }

        return ForwardedCopy.IsOne(message)
            ? [0]
            : _part.Guard("in its placement", () => Checked(_placement.Place(message, Window)));
    }

    private int AutoDegree()
    {
        int wanted =
            _part.Guard("in its choice of a degree", () => _placement?.AutoDegree(Window) ?? DegreeWithoutPlacement);
        long mostThatFit = Math.Clamp(Window.LengthNs / Window.PacketNs, 1, DegreeDistribution.Limit);
        return (int)Math.Clamp(wanted, 1, mostThatFit);
    }

    private IReadOnlyList<long> Checked(IReadOnlyList<long> offsetsNs)
    {
        long freeFromNs = 0;
        long latestNs = Window.LengthNs - Window.PacketNs;
        foreach (long offsetNs in offsetsNs)
        {
            if (offsetNs < freeFromNs || offsetNs > latestNs)
            {
                throw new RuleBrokenException(
                    $"Access scheme '{_part.Name}' placed a replica at {offsetNs} ns, outside {freeFromNs} to "
                        + $"{latestNs} ns.");
            }

            freeFromNs = offsetNs + Window.PacketNs;
        }

        return offsetsNs;
    }
}
