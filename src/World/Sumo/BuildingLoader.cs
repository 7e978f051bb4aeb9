using System.Globalization;
using System.Text.RegularExpressions;

namespace Emulation.World;

/// <summary>Reads the buildings of a SUMO polygon file into a road's coordinates.</summary>
internal sealed partial class BuildingLoader(InputText text, Road road)
{
    public const int MaxBuildings = 2_000_000;

    private const double MaxSizeM = 5000;

    // As degrees this is a building of 2 km, and as metres it is none.
    private const double DividingSize = 0.02;

    private readonly NumberReader _numbers = new(text);

    private readonly List<Outline> _outlines = [];
    private NetworkLocation? _network;

    /// <summary>One building for each outline in the file, though some are left without walls of their own.</summary>
    public static IReadOnlyList<Building> Load(string path, Road road)
    {
        using InputText text = InputText.Open(path);
        return XmlElements.IsXml(text)
            ? new BuildingLoader(text, road).Read()
            : throw text.Error($"this is not a SUMO polygon file, which is XML with <poly type=\"building\" shape=\"x,y x,y …\"/>.");
    }

    // These values of OpenStreetMap's building tag stand for something without walls.
    private static bool HasNoWalls(string? value) =>
        value?.Trim().ToLowerInvariant() is "roof" or "carport" or "canopy" or "no";

    private static bool? Flag(string? value) => value?.Trim().ToLowerInvariant() switch
    {
        "1" or "true" or "yes" or "on" or "x" => true,
        "0" or "false" or "no" or "off" or "-" => false,
        _ => null,
    };

    private Building[] Read()
    {
        using XmlElements xml = new(text);
        int? buildingDepth = null;
        while (xml.Next())
        {
            if (xml.Depth <= buildingDepth)
            {
                buildingDepth = null;
            }

            if (xml.Is("location"))
            {
                ReadLocation(xml);
            }
            else if (xml.Is("poly") && ReadOutline(xml))
            {
                buildingDepth = xml.Depth;
            }
            else if (buildingDepth is not null && xml.Is("param") && xml["key"] == "building"
                && HasNoWalls(xml["value"]))
            {
                _outlines[^1] = _outlines[^1] with { Kind = OutlineKind.Roof };
            }
        }

        if (_outlines.Count == 0)
        {
            throw text.Error(
                $"the file has no buildings: no <poly> has three corners and a type that starts with 'building'.");
        }

        Outline[] placed = new BuildingPlacement(text, road, _network).Place(_outlines);
        if (placed.FirstOrDefault(outline => outline.Corners.Bounds().Diagonal > MaxSizeM) is { } giant)
        {
            throw text.Error(giant.Line, $"a building is larger than the limit of {MaxSizeM:N0} m across.");
        }

        return BuildingFootprints.Resolve(placed);
    }

    private void ReadLocation(XmlElements xml)
    {
        UtmZone? zone = null;
        if (UtmParameters().Match(xml["projParameter"] ?? "") is { Success: true } utm)
        {
            int number = int.Parse(utm.Groups[1].Value, CultureInfo.InvariantCulture);
            zone = new UtmZone(number, South: utm.Value.Contains("+south", StringComparison.Ordinal));
        }

        if (zone is not null || xml["netOffset"] is not null)
        {
            Building offset = Points(xml["netOffset"], "netOffset", xml.Line);
            _network = new NetworkLocation(zone, offset.XM[0], offset.YM[0]);
        }
    }

    private bool ReadOutline(XmlElements xml)
    {
        string type = xml["type"]?.Trim() ?? "";
        if (!type.StartsWith("building", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        // polyconvert writes fill="0" for a line whose ends do not meet.
        Building corners = Points(xml["shape"], "shape", xml.Line);
        OutlineKind kind = Flag(xml["fill"]) == false ? OutlineKind.Line : OutlineKind.Area;
        if (corners.XM.Length < (kind == OutlineKind.Line ? 2 : 3))
        {
            return false;
        }

        if (HasNoWalls(type[(type.LastIndexOf('.') + 1)..]))
        {
            kind = OutlineKind.Roof;
        }

        if (_outlines.Count == MaxBuildings)
        {
            throw text.Error(xml.Line, $"there are more than the limit of {MaxBuildings:N0} buildings.");
        }

        _outlines.Add(new Outline(corners, kind, InDegrees(corners, xml["geo"]), xml.Line));
        return true;
    }

    private static bool InDegrees(Building outline, string? geo) =>
        outline.XM.Zip(outline.YM).All(corner => UtmZone.AreDegrees(corner.First, corner.Second))
        && (Flag(geo) == true
            || (outline.Bounds().Diagonal < DividingSize && outline.XM.Concat(outline.YM).Any(TraceUnits.IsFine)));

    private Building Points(string? list, string name, long line)
    {
        string[] points = SpacedComma().Replace(list ?? "", ",").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        Building outline = new(new double[points.Length], new double[points.Length]);
        for (int i = 0; i < points.Length; i++)
        {
            (outline.XM[i], outline.YM[i]) = points[i].Split(',') is { Length: 2 or 3 } parts
                ? (_numbers.Coordinate(parts[0], $"x in {name}", line), _numbers.Coordinate(parts[1], $"y in {name}", line))
                : throw text.Error(line, $"{InputText.Quote(points[i])} in {name} is not a point such as 12.5,40.");
        }

        return points.Length > 0 ? outline : throw text.Error(line, $"{name} is missing.");
    }

    [GeneratedRegex(@"^(?=.*\+proj=utm\b)(?=.*\+zone=([0-9]{1,2})\b).*$")]
    private static partial Regex UtmParameters();

    [GeneratedRegex(@",\s+")]
    private static partial Regex SpacedComma();
}
