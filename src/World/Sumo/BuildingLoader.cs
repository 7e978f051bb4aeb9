using System.Globalization;
using System.Text.RegularExpressions;

namespace Emulation.World;

/// <summary>Reads the buildings of a SUMO polygon file into a road's coordinates.</summary>
internal sealed partial class BuildingLoader(InputText text, Road road)
{
    public const int MaxBuildings = 2_000_000;

    private const double MaxSizeM = 5000;
    private const double MaxGapM = 100_000;

    // As degrees this is a building of 2 km, and as metres it is none.
    private const double DividingSize = 0.02;

    private readonly NumberReader _numbers = new(text);

    // SUMO's <location>: network metres are UTM plus an offset.
    private (UtmZone Zone, double OffsetXM, double OffsetYM)? _network;

    public static IReadOnlyList<Building> Load(string path, Road road)
    {
        using InputText text = InputText.Open(path);
        return XmlElements.IsXml(text)
            ? new BuildingLoader(text, road).Read()
            : throw text.Error($"this is not a SUMO polygon file, which is XML with <poly type=\"building\" shape=\"x,y x,y …\"/>.");
    }

    private Building[] Read()
    {
        List<(Building Outline, bool InDegrees, long Line)> found = [];
        using XmlElements xml = new(text);
        while (xml.Next())
        {
            if (xml.Is("location") && UtmParameters().Match(xml["projParameter"] ?? "") is { Success: true } utm
                && Points(xml["netOffset"], "netOffset", xml.Line) is { XM: [var offsetXM], YM: [var offsetYM] })
            {
                int zone = int.Parse(utm.Groups[1].Value, CultureInfo.InvariantCulture);
                _network = (new(zone, South: utm.Value.Contains("+south", StringComparison.Ordinal)), offsetXM, offsetYM);
            }
            else if (xml.Is("poly") && xml["type"].AsSpan().Trim().StartsWith("building", StringComparison.OrdinalIgnoreCase)
                && Points(xml["shape"], "shape", xml.Line) is { XM.Length: > 2 } outline)
            {
                found.Add((outline, InDegrees(outline, xml["geo"]), xml.Line));
                if (found.Count > MaxBuildings)
                {
                    throw text.Error(xml.Line, $"there are more than the limit of {MaxBuildings:N0} buildings.");
                }
            }
        }

        Building[] buildings = [.. found.Select(each => Place(each.Outline, each.InDegrees, each.Line))];
        CheckNearRoad(buildings);
        return buildings;
    }

    private static bool InDegrees(Building outline, string? geo) =>
        outline.XM.Zip(outline.YM).All(corner => UtmZone.AreDegrees(corner.First, corner.Second))
        && (geo?.Trim().ToLowerInvariant() is "1" or "true" or "yes" or "on"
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

    private Building Place(Building outline, bool inDegrees, long line)
    {
        for (int i = 0; i < outline.XM.Length; i++)
        {
            (double x, double y) = (outline.XM[i], outline.YM[i]);
            (outline.XM[i], outline.YM[i]) = (inDegrees, road.Zone, _network) switch
            {
                (false, null, _) => (x, y),
                (true, { } zone, _) => zone.Project(x, y),
                (true, null, { } network) when network.Zone.Project(x, y) is var utm => (utm.XM + network.OffsetXM, utm.YM + network.OffsetYM),
                (false, { } zone, { } network) when network.Zone.Unproject(x - network.OffsetXM, y - network.OffsetYM) is var (longitude, latitude) =>
                    zone.Project(longitude, latitude),
                _ => throw text.Error(
                    line,
                    $"the buildings are in {(inDegrees ? "degrees" : "metres")} but the vehicles are not. Copy the network's <location>, which must name a UTM zone, into this file, or write both files in the same coordinates."),
            };
        }

        return outline.Bounds().Diagonal <= MaxSizeM ? outline : throw text.Error(line, $"a building is larger than the limit of {MaxSizeM:N0} m across.");
    }

    // Buildings that no link can meet would give the result without them, silently.
    private void CheckNearRoad(Building[] buildings)
    {
        if (buildings.Length == 0)
        {
            throw text.Error($"the file has no buildings: no <poly> has three corners and a type that starts with 'building'.");
        }

        Box vehicles = Enumerable.Range(0, road.Count).Aggregate(Box.Empty, (box, vehicle) => box.With(road.PoseAt(vehicle, 0)));
        double gapM = buildings.Min(building => building.Bounds().Gap(vehicles));
        if (!vehicles.IsEmpty && gapM > MaxGapM)
        {
            throw text.Error($"the nearest building is {gapM / 1000:N0} km from the vehicles. The two must come from the same network.");
        }
    }

    [GeneratedRegex(@"^(?=.*\+proj=utm\b)(?=.*\+zone=([0-9]{1,2})\b).*$")]
    private static partial Regex UtmParameters();

    [GeneratedRegex(@",\s+")]
    private static partial Regex SpacedComma();
}
