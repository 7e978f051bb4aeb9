using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Protocol;

/// <summary>A scenario's access scheme together with its window and degrees.</summary>
internal sealed class AccessRules
{
    private readonly AccessScheme _scheme;
    private readonly DegreeDistribution _degrees;

    public AccessRules(Scenario scenario, IEnumerable<AccessScheme>? extraSchemes = null)
    {
        AccessSpec access = scenario.Access;
        _scheme = extraSchemes?.FirstOrDefault(scheme => scheme.Name == access.Scheme)
            ?? new UnslottedAloha(coded: access.Scheme == AccessSpec.CodedAloha);
        StartNs = Units.MsToNs(access.StartMs);
        Window = new(Units.MsToNs(scenario.Warnings.DeadlineMs) - StartNs, access.PacketNs(), access.DesignK);
        long mostThatFit = Math.Clamp(Window.LengthNs / Window.PacketNs, 1, DegreeDistribution.Limit);
        _degrees = access.Degree ?? DegreeDistribution.Regular((int)Math.Clamp(_scheme.AutoDegree(Window), 1, mostThatFit));
    }

    /// <summary>From a warning's generation to its window.</summary>
    public long StartNs { get; }

    public AccessWindow Window { get; }

    public bool Cancels => _scheme.Cancels;

    public int Degree(double uniform) => _degrees.Quantile(uniform);

    /// <summary>The scheme's placement, checked, since a scheme may be the user's.</summary>
    public IReadOnlyList<long> Place(in WarningMessage message)
    {
        IReadOnlyList<long> offsetsNs = _scheme.Place(message, Window);
        long freeFromNs = 0;
        foreach (long offsetNs in offsetsNs)
        {
            if (offsetNs < freeFromNs || offsetNs + Window.PacketNs > Window.LengthNs)
            {
                throw new InvalidOperationException(
                    $"Access scheme '{_scheme.Name}' placed a replica at {offsetNs} ns, outside {freeFromNs} to {Window.LengthNs - Window.PacketNs} ns.");
            }

            freeFromNs = offsetNs + Window.PacketNs;
        }

        return offsetsNs;
    }
}
