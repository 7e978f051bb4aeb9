namespace Emulation.Core.Scenarios.Input;

/// <summary>What must hold between the keys of a scenario, faults apart.</summary>
internal sealed class ScenarioRules(Scenario scenario, Document document, Problems problems) : Rules(document, problems)
{
    private const string Deadline = "warnings.deadline_ms";

    public void Check()
    {
        CheckVehicles();
        CheckProfile();
        CheckRadio();
        for (int i = 0; i < scenario.Emergencies.Count; i++)
        {
            CheckSenders(scenario.Emergencies[i], $"emergencies.{i}");
            CheckDeadline(scenario.Emergencies[i], $"emergencies.{i}");
        }

        long happenings = scenario.Emergencies.Sum(emergency => (long)emergency.Times);
        if (happenings > ScenarioLimits.ListItems)
        {
            Conflict(
                $"emergencies happen {happenings:N0} times, and the limit is {ScenarioLimits.ListItems:N0}.",
                "emergencies");
        }

        if (scenario.RandomEmergencies.RateHz > 0)
        {
            CheckCount(scenario.RandomEmergencies.Count, "random_emergencies.count");
        }
    }

    private void CheckVehicles()
    {
        string[] given = [.. ScenarioKey.Of(typeof(VehiclesSpec)).Select(key => $"vehicles.{key.Name}").Where(Document.Has)];
        if (given.Length > 1)
        {
            Conflict($"{Spelling.Series(given, "and")} exclude each other: keep one.", given);
        }

        if (scenario.Vehicles.List is { } list)
        {
            if (list.Count == 0)
            {
                Conflict("vehicles.list needs at least one vehicle.", "vehicles.list");
            }

            CheckUnique(list.Select(vehicle => vehicle.Id), i => $"vehicles.list.{i}.id");
        }
    }

    private void CheckProfile()
    {
        const string Profile = "propagation.profile";
        PropagationSpec propagation = scenario.Propagation;
        if (propagation.Profile == DelayProfile.None)
        {
            return;
        }

        if (propagation.Taps.Count > 0)
        {
            Conflict(
                $"{Profile} has taps of its own. Remove it, or set propagation.taps to [].",
                Profile, "propagation.taps");
        }

        if (propagation.Fading != FadingModel.None)
        {
            Conflict(
                $"{Profile} has fading of its own. Remove it, or set propagation.fading to none.",
                Profile, "propagation.fading");
        }
    }

    private void CheckRadio()
    {
        if (scenario.Radio.AdcBits == 1)
        {
            Conflict("radio.adc_bits must be from 2 to 24, or 0 for an ideal converter, not '1'.", "radio.adc_bits");
        }

        if (scenario.Fidelity == Fidelity.Collision)
        {
            RefuseAtCollisionFidelity("wifi", scenario.Wifi.Count > 0);
            RefuseAtCollisionFidelity("radio.phase_noise_hz", scenario.Radio.PhaseNoiseHz > 0);
            RefuseAtCollisionFidelity("radio.adc_bits", scenario.Radio.AdcBits > 0);
        }
    }

    private void RefuseAtCollisionFidelity(string path, bool isUsed)
    {
        if (isUsed)
        {
            Conflict($"{path} has no meaning at collision fidelity. Remove it, or use sample or packet.", path, "fidelity");
        }
    }

    private void CheckSenders(EmergencySpec emergency, string path)
    {
        if (emergency.Vehicles is not { } senders)
        {
            CheckCount(emergency.Count, $"{path}.count");
            return;
        }

        string[] others = [.. new[] { $"{path}.around", $"{path}.count" }.Where(Document.Has)];
        if (others.Length > 0)
        {
            Conflict($"{path} names its senders in vehicles, so it cannot have around or count too.", [.. others, $"{path}.vehicles"]);
        }

        if (senders.Count == 0)
        {
            Conflict($"{path}.vehicles needs at least one id.", $"{path}.vehicles");
        }

        CheckUnique(senders, i => $"{path}.vehicles.{i}");
    }

    private void CheckCount(int senders, string path)
    {
        int? vehicles = scenario.Vehicles.Highway?.Count ?? scenario.Vehicles.List?.Count;
        if (vehicles > 0 && senders > vehicles && !IsRejected("vehicles.highway.count"))
        {
            Conflict($"{path} is {senders}, more than the number of vehicles ({vehicles}).", path, "vehicles.highway.count", "vehicles.list");
        }
    }

    private void CheckDeadline(EmergencySpec emergency, string path)
    {
        long deadlineNs = Units.MsToNs(emergency.LastAtMs() + emergency.SpreadMs + scenario.Warnings.DeadlineMs);
        if (deadlineNs > Units.MsToNs(scenario.DurationMs ?? ScenarioLimits.DurationMs))
        {
            Conflict(
                $"the last deadline of {path} is at {Units.NsToMs(deadlineNs)} ms, after "
                + (scenario.DurationMs is { } duration ? $"duration_ms ({duration}). Lengthen the run, or use auto." : "the limit of 24 hours."),
                "duration_ms", $"{path}.times", $"{path}.at_ms", $"{path}.spread_ms", Deadline);
        }
    }
}
