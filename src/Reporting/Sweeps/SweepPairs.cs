using System.Globalization;

namespace Emulation.Reporting;

/// <summary>Two points, by their indices, that differ only in the key with the index <paramref name="Key"/>.</summary>
internal readonly record struct SweepPair(int Key, int First, int Second);

/// <summary>Chooses which of a sweep's points to compare.</summary>
internal static class SweepPairs
{
    // Five names make ten pairs. More would bury the reader.
    private const int MostNamesInAllPairs = 5;

    /// <summary>
    /// Along each key, with the others held. A number is set against the next smaller one. Names have no order, so
    /// each is set against every earlier one, or against the first if there are many.
    /// </summary>
    public static IEnumerable<SweepPair> Of(IReadOnlyList<IReadOnlyList<string>> points)
    {
        for (int key = 0; key < points[0].Count; key++)
        {
            IEnumerable<IGrouping<string, int>> lines = Enumerable.Range(0, points.Count)
                .GroupBy(point => string.Join('\0', points[point].Where((_, other) => other != key)));
            foreach (IGrouping<string, int> line in lines)
            {
                foreach ((int first, int second) in Along([.. line], point => NumberOf(points[point][key])))
                {
                    yield return new SweepPair(key, first, second);
                }
            }
        }
    }

    /// <summary>Null for a value that is not a finite number.</summary>
    public static double? NumberOf(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number) ? number : null;

    private static IEnumerable<(int First, int Second)> Along(int[] line, Func<int, double?> numberAt)
    {
        if (line.All(point => numberAt(point) is not null))
        {
            int[] rising = [.. line.OrderBy(numberAt)];
            return rising.Zip(rising.Skip(1));
        }

        int firsts = line.Length <= MostNamesInAllPairs ? line.Length : 1;
        return line.Take(firsts).SelectMany((first, place) => line.Skip(place + 1).Select(second => (first, second)));
    }
}
