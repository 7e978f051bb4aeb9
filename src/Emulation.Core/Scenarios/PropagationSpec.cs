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
    public PathLossModel Model { get; init; } = PathLossModel.LogDistance;

    public double Exponent { get; init; } = 2.3;

    public double ReferenceLossDb { get; init; } = 47.86;

    /// <summary>The loss of every link under the <c>fixed</c> model.</summary>
    public double LossDb { get; init; } = 85;

    public double AntennaHeightM { get; init; } = 1.5;

    /// <summary>Log-normal shadowing. <c>auto</c> is TR 37.885's under its models and none under the others.</summary>
    public double? ShadowingDb { get; init; }

    /// <summary>Blockage by vehicles. <c>auto</c> is on under the TR 37.885 models only.</summary>
    public bool? Blockage { get; init; }

    public FadingModel Fading { get; init; } = FadingModel.None;

    public double RicianKDb { get; init; } = 6;

    /// <summary><c>auto</c> is 1.5 below 80 m and 0.75 from there.</summary>
    public double? NakagamiM { get; init; }

    /// <summary>The power delay profile. Empty means a single path.</summary>
    public IReadOnlyList<TapSpec> Taps { get; init; } = [];

    /// <summary>A SUMO polygon file.</summary>
    public string? Buildings { get; init; }
}

internal sealed record TapSpec
{
    public double DelayNs { get; init; }

    public double PowerDb { get; init; }
}
