namespace Emulation.Schemes;

internal enum Scheduling
{
    SemiPersistent,
    Dynamic,
}

/// <summary>The section <c>sidelink</c>, which LTE-V2X and NR-V2X share.</summary>
internal sealed record SidelinkSettings : PartSettings
{
    public const string Section = "sidelink";

    [Setting("The carrier's width: 10 or 20, and under NR also 40.", 10, 40)]
    public int BandwidthMhz { get; init; } = 10;

    [Setting("NR: a slot lasts 1, 0.5 or 0.25 ms.", 0, 2)]
    public int Numerology { get; init; } = 1;

    [Setting("LTE: the shortest selection window is 20 ms in Release 14, and 10 ms in Release 15.", 14, 15)]
    public int Release { get; init; } = 15;

    [Setting("Resource blocks in a sub-channel. auto is 25 under LTE, and under NR 12 if they fit.", 5, 100)]
    public int? SubChannelRbs { get; init; }

    [Setting("The slots that a vehicle needs from choosing a resource to using it. auto is the most allowed.", 0, 9)]
    public int? T1Slots { get; init; }

    [Setting("Whether a transmitter leaks into the other sub-channels as much as the standard allows.")]
    public bool Emissions { get; init; } = true;

    [Setting("The SINR from which control information is decoded.", -30, 30)]
    public double ControlSinrDb { get; init; }

    [Setting("A reservation is avoided if it was received with more than this on each subcarrier.", -128, 0)]
    public double RsrpThresholdDbm { get; init; } = -110;

    [Setting("NR: the threshold rises until this share of the candidates remains: 20, 35 or 50.", 20, 50)]
    public int RemainingPercent { get; init; } = 20;

    [Setting("NR: whether a resource is checked again before it is first announced.")]
    public bool ReEvaluation { get; init; } = true;

    [Setting("NR: whether a heartbeat gives up its announced resource to a warning's reservation.")]
    public bool PreEmption { get; init; } = true;

    [Setting("How heartbeats are sent.")]
    public SidelinkHeartbeats Heartbeats { get; init; } = new();

    [Setting("How warnings are sent.")]
    public SidelinkWarnings Warnings { get; init; } = new();

    public override void Check(ScenarioCheck scenario)
    {
        var checks = new SidelinkChecks(this, scenario);
        if (scenario.PartName == LteV2x.Name)
        {
            LteV2x.Check(this, checks);
        }
        else
        {
            NrV2x.Check(this, checks);
        }
    }
}

internal sealed record SidelinkHeartbeats
{
    [Setting("semi-persistent keeps a resource for several periods. dynamic selects for each heartbeat.")]
    public Scheduling Scheduling { get; init; }

    [Setting("The period of a reservation. Heartbeats must not come more often.", 1, 1000)]
    public int PeriodMs { get; init; } = 100;

    [Setting("The end of the selection window, T2. auto is the period, up to 100.", 1, 1000)]
    public int? WindowMs { get; init; }

    [Setting("The chance of keeping a resource when its counter ends: 0, 0.2, 0.4, 0.6 or 0.8.", 0, 0.8)]
    public double KeepProbability { get; init; }

    [Setting("Transmissions of each heartbeat: up to 2 under LTE.", 1, 32)]
    public int Transmissions { get; init; } = 1;

    [Setting("The width of a transmission. auto is the fewest that hold it at one bit a symbol, or else all.", 1, 21)]
    public int? SubChannels { get; init; }

    [Setting("The SINR, summed over its copies, from which it is decoded. auto follows from size and width.", -30, 50)]
    public double? SinrDb { get; init; }

    public int WindowOrAutoMs() => WindowMs ?? Math.Min(PeriodMs, 100);
}

internal sealed record SidelinkWarnings
{
    [Setting("Transmissions of each warning. auto is access.copies, up to 2 under LTE and 32 under NR.", 1, 32)]
    public int? Transmissions { get; init; }

    [Setting("The width of a transmission.", 1, 21)]
    public int SubChannels { get; init; } = 1;

    [Setting("The SINR, summed over its copies, from which it is decoded. auto follows from size and width.", -30, 50)]
    public double? SinrDb { get; init; }

    [Setting("How much higher the RSRP threshold is where a warning meets a heartbeat's reservation.", 0, 200)]
    public double OverHeartbeatsDb { get; init; }
}
