// A propagation effect: a crest across the road, which signals must bend over.
//   dotnet run -c Release crest.cs -- run crest.yaml
#:project ../src/CommandLine/CommandLine.csproj
#:property PublishAot=false

using Emulation;

return await CommandLine.RunAsync(args, Part.Effect<CrestSettings>("crest", settings => new Crest(settings)));

/// <summary>The keys of the scenario's section "crest".</summary>
internal sealed record CrestSettings : PartSettings
{
    [Setting("Where the crest lies. It runs from south to north.")]
    public double XM { get; init; } = 500;

    [Setting("How far it rises above the antennas.", 0, 100)]
    public double HeightM { get; init; } = 1;
}

/// <summary>Diffraction at a single knife edge, in the approximation of ITU-R P.526.</summary>
internal sealed class Crest(CrestSettings settings) : PropagationEffect
{
    private const double LightSpeedMps = 299_792_458;

    public override double LossDb(RadioLink link)
    {
        // How far along the link the crest lies, from 0 at one end to 1 at the other.
        double share = (settings.XM - link.A.XM) / (link.B.XM - link.A.XM);
        if (share is not (> 0 and < 1))
        {
            return 0;
        }

        double beforeM = share * link.DistanceM;
        double afterM = link.DistanceM - beforeM;
        double wavelengthM = LightSpeedMps / link.CarrierHz;
        double v = settings.HeightM * Math.Sqrt(2 / wavelengthM * ((1 / beforeM) + (1 / afterM)));
        return 6.9 + (20 * Math.Log10(Math.Sqrt(Math.Pow(v - 0.1, 2) + 1) + v - 0.1));
    }
}
