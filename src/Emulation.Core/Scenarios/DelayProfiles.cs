namespace Emulation.Core.Scenarios;

internal enum DelayProfile
{
    None,
    RuralLos,
    UrbanLos,
    UrbanNlos,
    HighwayLos,
    HighwayNlos,
}

/// <summary>One path of a measured profile. Its Doppler spectrum reaches from 0 to <c>DopplerHz</c>.</summary>
internal readonly record struct MeasuredTap(double DelayNs, double PowerDb, double DopplerHz);

/// <summary>The five vehicle-to-vehicle delay profiles in common use.</summary>
internal static class DelayProfiles
{
    /// <summary>A profile's paths, earliest first.</summary>
    public static MeasuredTap[] Of(DelayProfile profile) => profile switch
    {
        DelayProfile.RuralLos => [new(0, 0, 0), new(83, -14, 492), new(183, -17, -295)],
        DelayProfile.UrbanLos => [new(0, 0, 0), new(117, -8, 236), new(183, -10, -157), new(333, -15, 492)],
        DelayProfile.UrbanNlos => [new(0, 0, 0), new(267, -3, 295), new(400, -5, -98), new(533, -10, 591)],
        DelayProfile.HighwayLos => [new(0, 0, 0), new(100, -10, 689), new(167, -15, -492), new(500, -20, 886)],
        DelayProfile.HighwayNlos => [new(0, 0, 0), new(200, -2, 689), new(433, -5, -492), new(700, -7, 886)],
        _ => [],
    };

    public static TapSpec[] TapsOf(DelayProfile profile) =>
        Array.ConvertAll(Of(profile), tap => new TapSpec { DelayNs = tap.DelayNs, PowerDb = tap.PowerDb });
}
