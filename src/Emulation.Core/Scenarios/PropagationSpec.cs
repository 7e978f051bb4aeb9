namespace Emulation.Core.Scenarios;

internal enum PathLossModel
{
    LogDistance,
    Fixed,
    FreeSpace,
    TwoRay,
    Tr37885Highway,
    Tr37885Urban,
}

internal enum FadingModel
{
    None,
    Rayleigh,
    Rician,
    Nakagami,
}

internal sealed record PropagationSpec
{
    [Key("The path loss model.")]
    public PathLossModel Model { get; init; } = PathLossModel.LogDistance;

    [Key("log-distance: the path loss exponent.", 0, 10)]
    public double Exponent { get; init; } = 2.3;

    [Key("log-distance: the loss at 1 m.", 0, 300)]
    public double ReferenceLossDb { get; init; } = 47.86;

    [Key("fixed: the loss of every link.", 0, 300)]
    public double LossDb { get; init; } = 85;

    [Key("The height of every antenna above the road.", 0.01, 100)]
    public double AntennaHeightM { get; init; } = 1.5;

    [Key("The deviation of log-normal shadowing. auto is TR 37.885's under its models, else none.", 0, 30, Auto = true)]
    public double? ShadowingDb { get; init; }

    [Key("Blockage by vehicles. auto is on under the TR 37.885 models only.", Auto = true)]
    public bool? Blockage { get; init; }

    [Key("Small-scale fading.")]
    public FadingModel Fading { get; init; } = FadingModel.None;

    [Key("rician: the direct power over the scattered power.", -100, 100)]
    public double RicianKDb { get; init; } = 6;

    [Key("nakagami: the shape. auto is 1.5 below 80 m and 0.75 from there.", 0.5, 100, Auto = true)]
    public double? NakagamiM { get; init; }

    [Key("The power delay profile. Empty is a single path.", MaxItems = 16)]
    public IReadOnlyList<TapSpec> Taps { get; init; } = [];

    [Key("A delay profile measured between vehicles, in place of taps and fading.")]
    public DelayProfile Profile { get; init; } = DelayProfile.None;

    [Key("A SUMO polygon file, relative to the scenario file.", Text = TextKind.File)]
    public string? Buildings { get; init; }

    [Key("Propagation effects of your own, by name.", Text = TextKind.Effect)]
    public IReadOnlyList<string> Effects { get; init; } = [];

    /// <summary>A link's paths: the profile's, or else <see cref="Taps"/>. Empty is a single path.</summary>
    public IReadOnlyList<TapSpec> TapsInUse() => Profile == DelayProfile.None ? Taps : DelayProfiles.TapsOf(Profile);
}

internal sealed record TapSpec
{
    [Key("The path's excess delay.", 0, 5000)]
    public double DelayNs { get; init; }

    [Key("The path's power relative to the others.", -100, 100)]
    public double PowerDb { get; init; }
}
