using System.Text.RegularExpressions;

namespace Emulation.World;

/// <summary>Reads what SUMO's <c>--fcd-output</c> writes. Persons, containers and unknown attributes are passed over.</summary>
internal sealed partial class XmlTraceReader : TraceReader
{
    private readonly XmlElements _xml;
    private int _stepDepth = int.MaxValue;

    public XmlTraceReader(InputText text)
        : base(text)
    {
        _xml = new(text) { LastRead = LastRead };
        DeclaresDegrees = GeoOption().Match(text.Head) is { Success: true } option ? option.Groups[1].Success : null;
        OmitsEmptySteps = SkipEmptyOption().IsMatch(text.Head);
    }

    public override string HowToDeclareUnits =>
        """Put <!-- <fcd-output.geo value="true"/> --> before <fcd-export> for degrees, or the same with "false" for metres.""";

    protected override int CheckedRecords => 20_000;

    protected override bool ReadNext()
    {
        while (_xml.Next())
        {
            if (_xml.Is("timestep"))
            {
                ReadTime(_xml["time"], _xml.Line);
                (_stepDepth, Vehicle) = (_xml.Depth, null);
                return true;
            }

            _stepDepth = _xml.Depth > _stepDepth ? _stepDepth : int.MaxValue;
            if (_xml.Is("vehicle"))
            {
                Vehicle = _xml.Depth > _stepDepth
                    ? ReadVehicle(_xml["id"], _xml["x"], _xml["y"], _xml["speed"], _xml["angle"], _xml.Line)
                    : throw Text.Error(_xml.Line, $"a <vehicle> stands outside any <timestep>. A trace is what sumo --fcd-output writes, not a route file.");
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => _xml.Dispose();

    // SUMO lists its options in a comment at the top.
    [GeneratedRegex("""<fcd-output\.geo\s+value\s*=\s*["'](?:(true|1|yes|on)|false|0|no|off)["']""", RegexOptions.IgnoreCase)]
    private static partial Regex GeoOption();

    [GeneratedRegex("""<fcd-output\.skip-empty\s+value\s*=\s*["'](?:true|1|yes|on)["']""", RegexOptions.IgnoreCase)]
    private static partial Regex SkipEmptyOption();
}
