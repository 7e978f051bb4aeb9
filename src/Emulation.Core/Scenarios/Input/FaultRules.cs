namespace Emulation.Core.Scenarios.Input;

/// <summary>What must hold within each fault, and between it and the rest of the scenario.</summary>
internal sealed class FaultRules(Scenario scenario, Document document, Problems problems) : Rules(document, problems)
{
    public void Check()
    {
        for (int i = 0; i < scenario.Faults.Count; i++)
        {
            (FaultSpec fault, string path) = (scenario.Faults[i], $"faults.{i}");
            CheckTimes(fault, path);
            if (!IsRejected($"{path}.kind"))
            {
                CheckKeys(fault, path);
                CheckPlace(fault, path);
            }
        }
    }

    /// <summary>Refuses the faults that nothing in this scheme or fidelity would feel.</summary>
    public void CheckMeanings()
    {
        for (int i = 0; i < scenario.Faults.Count; i++)
        {
            CheckMeaning(scenario.Faults[i], $"faults.{i}");
        }
    }

    private void CheckTimes(FaultSpec fault, string path)
    {
        if (fault.UntilMs < fault.AtMs)
        {
            string end = Document.Has($"{path}.{FaultKeys.Restart}") ? FaultKeys.Restart : "until_ms";
            Conflict($"{path}.{end} ({fault.UntilMs}) is before at_ms ({fault.AtMs}).", $"{path}.{end}", $"{path}.at_ms");
        }
    }

    private void CheckKeys(FaultSpec fault, string path)
    {
        foreach (string key in ScenarioKey.Of(typeof(FaultSpec)).Select(key => key.Name).Append(FaultKeys.Restart))
        {
            if (!FaultKeys.Belongs(fault.Kind, key) && Document.Has($"{path}.{key}"))
            {
                string keys = Spelling.Series([.. FaultKeys.Own(fault.Kind), .. FaultKeys.Common.Skip(1)], "and");
                Conflict($"{path}.{key} does not belong to {Spelling.Kebab(fault.Kind)}, which takes {keys}.", $"{path}.{key}", $"{path}.kind");
            }
        }

        if (fault is { Kind: FaultKind.StuckTransmitter, Band: Band.Ism })
        {
            Conflict($"{path}.band must be service or control for stuck-transmitter. For the ISM band, use false-interrupt or jammer.", $"{path}.band");
        }
    }

    private void CheckPlace(FaultSpec fault, string path)
    {
        if (!FaultKeys.Belongs(fault.Kind, "x_m"))
        {
            return;
        }

        string[] place = [.. new[] { $"{path}.x_m", $"{path}.y_m" }.Where(Document.Has)];
        string[] selectors = [.. FaultKeys.Selectors.Select(key => $"{path}.{key}").Where(Document.Has)];
        if (place.Length == 1)
        {
            Conflict($"{path} needs both x_m and y_m, or neither.", place);
        }

        if (place.Length > 0 && selectors.Length > 0)
        {
            Conflict($"{path} stands at x_m and y_m, so it cannot have vehicles, share or area too.", [.. selectors, .. place]);
        }

        if (place.Length == 0 && selectors.Length == 0)
        {
            Conflict($"{path}: {Spelling.Kebab(fault.Kind)} needs a place (x_m and y_m) or vehicles to ride on (vehicles, share or area).", path);
        }
    }

    private void CheckMeaning(FaultSpec fault, string path)
    {
        string refusal = $"{path}: {Spelling.Kebab(fault.Kind)} has no meaning";
        bool reactsToPackets =
            BandUse.Of(scenario, scenario.WarningBand()).IsListenedTo || scenario.Parts.Traits.RecallNs > 0;
        bool needsInterrupt = fault.Kind is FaultKind.IgnoreInterrupt or FaultKind.NoRelay or FaultKind.FalseInterrupt
            || (fault.Kind == FaultKind.SlowProcessing && !reactsToPackets);
        bool needsModem = fault.Kind is FaultKind.ClockOffset or FaultKind.PoorCancellation;
        SchemeTraits traits = scenario.Parts.Traits;
        bool hasModem = traits.Waveform is ModemWaveform;
        string under = $"{refusal} under {scenario.Access.Scheme}";

        // A placement of the user's own has always been allowed this fault, whether it cancels or not.
        bool builtIn = !scenario.Parts.Known.Own.Contains(scenario.Parts.Scheme.Part);
        if ((needsInterrupt && !traits.UsesInterrupt) || (needsModem && !hasModem))
        {
            string lack = (traits.UsesInterrupt, hasModem) switch
            {
                (false, false) => "neither the interrupt nor the warning modem",
                (false, true) => "no interrupt",
                _ => "no warning modem",
            };
            Conflict($"{under}, which has {lack}.", $"{path}.kind", "access.scheme");
        }
        else if (fault.Kind == FaultKind.PoorCancellation && !traits.Cancels && builtIn)
        {
            Conflict($"{under}, which cancels nothing.", $"{path}.kind", "access.scheme");
        }
        else if (needsModem && scenario.Fidelity == Fidelity.Collision)
        {
            Conflict($"{refusal} at collision fidelity, where receivers are ideal. Use sample or packet.", $"{path}.kind", "fidelity");
        }
    }
}
