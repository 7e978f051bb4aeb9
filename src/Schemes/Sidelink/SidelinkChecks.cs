namespace Emulation.Schemes;

/// <summary>What must hold between the sidelink's keys. Each scheme brings the values that it allows.</summary>
internal sealed class SidelinkChecks(SidelinkSettings settings, ScenarioCheck scenario)
{
    // 64-QAM, the highest modulation that every vehicle can receive, at the highest code rate.
    private const double MostBitsPerSymbol = 5.5;

    private bool _refused;

    public ScenarioCheck Scenario => scenario;

    public void RequireOneOf(string key, double value, params double[] allowed) =>
        Require(allowed.Contains(value), key, $"{string.Join(", ", allowed[..^1])} or {allowed[^1]}", value);

    public void Require(bool holds, string key, string allowed, double value)
    {
        if (!holds)
        {
            Refuse($"sidelink.{key} must be {allowed} under {scenario.PartName}, not {value}.", $"sidelink.{key}");
        }
    }

    /// <summary>The checks that both schemes have. They run only if the scheme's own have passed.</summary>
    public void CheckShared(Func<SidelinkSettings, Pool> poolOf)
    {
        if (_refused)
        {
            return;
        }

        Pool pool = poolOf(settings);
        if (pool.SubChannels == 0)
        {
            Refuse(
                $"sidelink.sub_channel_rbs is {pool.SubChannelRbs}, and the carrier has only {pool.CarrierRbs}.",
                "sidelink.sub_channel_rbs");
            return;
        }

        SidelinkHeartbeats heartbeats = settings.Heartbeats;
        RequireOneOf("heartbeats.keep_probability", heartbeats.KeepProbability, 0, 0.2, 0.4, 0.6, 0.8);
        RequireAtMost("t1_slots", pool.T1Slots, pool.MostT1Slots);
        RequireAtMost("heartbeats.transmissions", heartbeats.Transmissions, pool.MostTransmissions);
        RequireAtMost("warnings.transmissions", settings.Warnings.Transmissions ?? 1, pool.MostTransmissions);
        RequireAtMost("heartbeats.sub_channels", heartbeats.SubChannels ?? 1, pool.SubChannels);
        RequireAtMost("warnings.sub_channels", settings.Warnings.SubChannels, pool.SubChannels);
        RequireAtMost("heartbeats.window_ms", heartbeats.WindowOrAutoMs(), heartbeats.PeriodMs);
        if (scenario.Setting("heartbeats.rate_hz") is > 0 and double rateHz)
        {
            CheckHeartbeats(pool, rateHz);
        }

        if (scenario.Setting("warnings.deadline_ms") * 1e6 < pool.SlotNs * (Math.Max(1, pool.T1Slots) + 1))
        {
            scenario.Caution(
                $"The deadline ends before a slot can follow sidelink.t1_slots ({pool.T1Slots}), "
                + "so warnings cannot be sent in time.");
        }

        if (settings.Warnings.Transmissions is null && scenario.Setting("access.copies") > pool.MostTransmissions)
        {
            scenario.Caution(
                $"{scenario.PartName} sends a warning at most {pool.MostTransmissions} times, "
                + "which is fewer than access.copies.");
        }

        double? lagUs = scenario.Setting("radio.reaction_us") + scenario.Setting("radio.decode_us");
        if (lagUs * 1000 > pool.SlotNs * (pool.SensingLagSlots + 1))
        {
            scenario.Caution(
                "radio.reaction_us and radio.decode_us hide more of the latest slots from sensing than the standard "
                + "allows.");
        }
    }

    private void CheckHeartbeats(Pool pool, double rateHz)
    {
        SidelinkHeartbeats heartbeats = settings.Heartbeats;
        if (heartbeats.PeriodMs * rateHz > 1000)
        {
            Refuse(
                $"heartbeats come every {1000 / rateHz:0.###} ms, "
                    + $"so sidelink.heartbeats.period_ms must be at most that, not {heartbeats.PeriodMs}.",
                "sidelink.heartbeats.period_ms", "heartbeats.rate_hz");
        }

        if (pool.SlotsIn(heartbeats.WindowOrAutoMs()) < Math.Max(1, pool.T1Slots))
        {
            Refuse(
                $"the heartbeats' window of {heartbeats.WindowOrAutoMs()} ms ends before sidelink.t1_slots "
                    + $"({pool.T1Slots}) have passed.",
                "sidelink.heartbeats.window_ms", "sidelink.heartbeats.period_ms", "sidelink.t1_slots");
        }

        int bytes = (int)scenario.Setting("heartbeats.bytes")!.Value;
        int width = heartbeats.SubChannels ?? pool.SubChannelsFor(bytes);
        if (pool.BitsPerSymbol(bytes, width) > MostBitsPerSymbol)
        {
            Refuse(
                $"a heartbeat of {bytes} bytes does not fit into {width * pool.SubChannelRbs} resource blocks.",
                "sidelink.heartbeats.sub_channels", "heartbeats.bytes");
        }

        double intervalMs = 1000 / rateHz;
        bool isPeriodic = heartbeats.Scheduling == Scheduling.SemiPersistent;
        if (isPeriodic && intervalMs > 1.001 * heartbeats.PeriodMs)
        {
            scenario.Caution(
                $"Heartbeats come every {intervalMs:0.###} ms and reserve a resource {heartbeats.PeriodMs} ms ahead. "
                + "So reservations go unused and heartbeats unannounced, and more collide. "
                + "Set sidelink.heartbeats.period_ms to their interval, or choose a heartbeats.rate_hz whose interval "
                + "is an allowed period.");
        }

        // The first resources are chosen blindly, and stay until their counters end. Those count heartbeats.
        double settlingMs = isPeriodic
            ? Math.Ceiling(SemiPersistence.MostRepeats(heartbeats.PeriodMs) * intervalMs)
            : heartbeats.WindowOrAutoMs();
        if (scenario.WarmMs < settlingMs)
        {
            scenario.Caution(
                "The pool is cold: vehicles chose their first resources without having sensed any reservation. "
                + $"Set warm_up_ms to {settlingMs} or more.");
        }
    }

    private void RequireAtMost(string key, int value, int most) =>
        Require(value <= most, key, $"at most {most}", value);

    private void Refuse(string cause, params string[] keys)
    {
        _refused = true;
        scenario.Refuse(cause, [.. keys, "access.scheme"]);
    }
}
