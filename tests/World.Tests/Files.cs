using System.IO.Compression;
using System.Text;
using Emulation.Core;

namespace Emulation.World.Tests;

/// <summary>Loads traces and polygons from text, through real files.</summary>
internal static class Files
{
    public const long Second = 1_000_000_000;

    public static Road Trace(string text, double? startS = null, double durationS = 1) => Trace(Encoding.UTF8.GetBytes(text), startS, durationS);

    public static Road Trace(byte[] bytes, double? startS = null, double durationS = 1) =>
        With(bytes, path => RoadLoader.Load(new() { Trace = new() { File = path, StartS = startS } }, (long)(durationS * Second)));

    public static IReadOnlyList<Building> Buildings(string text, Road road) =>
        With(Encoding.UTF8.GetBytes(text), path => BuildingLoader.Load(path, road));

    public static string Refusal(Func<object> load) => Assert.Throws<BadInputException>(load).Message;

    /// <summary>A trace with one tag a line, from steps such as "0.5: a 1 2, b 3 4".</summary>
    public static string Fcd(params string[] steps) =>
        $"<fcd-export>\n{string.Concat(steps.Select(step => Step(step.Split(": "))))}</fcd-export>\n";

    public static byte[] Gzip(string text)
    {
        using MemoryStream packed = new();
        using (GZipStream gzip = new(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    public static void AssertSame(Road expected, Road actual)
    {
        Assert.Equal(expected.Ids, actual.Ids);
        Assert.All(Enumerable.Range(0, expected.Count), i => Assert.Equal(expected.LegsOf(i).ToArray(), actual.LegsOf(i).ToArray()));
    }

    private static string Step(string[] parts) =>
        $"<timestep time=\"{parts[0]}\">\n{string.Concat(parts[1].Split(", ", StringSplitOptions.RemoveEmptyEntries).Select(v => Vehicle(v.Split(' '))))}</timestep>\n";

    private static string Vehicle(string[] parts) => $"<vehicle id=\"{parts[0]}\" x=\"{parts[1]}\" y=\"{parts[2]}\" {string.Join(' ', parts[3..])}/>\n";

    public static T With<T>(byte[] bytes, Func<string, T> load)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, bytes);
            return load(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
