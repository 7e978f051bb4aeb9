namespace Emulation.Core.Scenarios.Input;

/// <summary>
/// The checks that a scenario's parts bring with them, and what must hold between parts and the rest.
/// </summary>
internal sealed class PartRules(Scenario scenario, Document document, Problems problems) : Rules(document, problems)
{
    /// <summary>Returns false if the scheme refused its settings, so that it cannot be asked for its traits.</summary>
    public bool Check()
    {
        CheckUnique(scenario.Applications, i => $"applications.{i}");
        CheckUnique(scenario.Propagation.Effects, i => $"propagation.effects.{i}");
        bool schemeIsSound = true;
        foreach (ChosenPart chosen in scenario.Parts.InUse)
        {
            chosen.Check(scenario, (cause, keys) =>
            {
                Conflict(cause, keys);
                schemeIsSound &= chosen != scenario.Parts.Scheme;
            });
        }

        return schemeIsSound;
    }

    public void CheckTraits()
    {
        SchemeTraits traits = scenario.Parts.Traits;
        if (scenario.Forwarding.Hops > 0 && !traits.Forwards)
        {
            Conflict(
                $"forwarding.hops must be 0 under {scenario.Access.Scheme}, which cannot forward.",
                "forwarding.hops",
                "access.scheme");
        }

        if (traits.Waveform is ModemWaveform { Placement: not null })
        {
            CheckAccessWindow();
        }
    }

    private void CheckAccessWindow()
    {
        AccessSpec access = scenario.Access;

        // auto adapts to the window, down to one replica.
        int degree = access.Degree?.MaxDegree ?? 1;
        long neededNs = degree * access.PacketNs();
        if (neededNs > scenario.AccessWindow().LengthNs)
        {
            Conflict(
                $"access.degree {degree} needs {Units.NsToMs(neededNs)} ms on air, which does not fit between "
                + $"access.start_ms ({access.StartMs}) and warnings.deadline_ms ({scenario.Warnings.DeadlineMs}).",
                "access.degree", "warnings.deadline_ms", "access.start_ms", "access.bandwidth_mhz", "access.scheme");
        }
    }
}
