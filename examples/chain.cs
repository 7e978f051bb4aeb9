// An application: a vehicle that is warned from ahead warns those behind it, so the news runs back down the road.
//   dotnet run -c Release chain.cs -- run chain.yaml
#:project ../src/CommandLine/CommandLine.csproj
#:property PublishAot=false

using Emulation;

return await CommandLine.RunAsync(args, Part.Application<ChainSettings>("chain", settings => new Chain(settings)));

/// <summary>The keys of the scenario's section "chain".</summary>
internal sealed record ChainSettings : PartSettings
{
    [Setting("From hearing a warning to raising one's own.", 0, 1000)]
    public double DelayMs { get; init; } = 1;

    [Setting("The chain ends after this many links.", 1, 255)]
    public int MostLinks { get; init; } = 20;

    public override void AddFigures(IDictionary<string, double> figures)
    {
        if (figures.TryGetValue("warned", out double warned))
        {
            figures["mean_link"] = figures["link_sum"] / warned;
        }
    }
}

/// <summary>Each vehicle has one of these.</summary>
internal sealed class Chain(ChainSettings settings) : Application
{
    private const ushort ChainedWarning = 2;

    private bool _warned;

    public override void OnReception(Reception reception)
    {
        if (_warned || reception.Warning is not { } warning)
        {
            return;
        }

        // A chained warning carries its sender's place in the chain as its severity, and its x as its details.
        // Traffic drives towards +x. The first warning has no position, so everyone heeds it.
        if (warning.Type == ChainedWarning && BitConverter.UInt64BitsToDouble(warning.Details) < Position.XM)
        {
            return;
        }

        _warned = true;
        int link = warning.Severity + 1;
        Count("warned");
        Count("link_sum", link);
        if (link < settings.MostLinks)
        {
            SetTimer(NowNs + (long)(settings.DelayMs * 1e6), () => WarnThoseBehind(link));
        }
    }

    private void WarnThoseBehind(int link) =>
        Raise(ChainedWarning, severity: (byte)link, details: BitConverter.DoubleToUInt64Bits(Position.XM));
}
