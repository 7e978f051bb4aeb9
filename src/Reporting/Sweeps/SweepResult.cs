using System.Text.Json.Nodes;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>A finished point: its <c>summary.json</c>, and the bounds of <c>expect</c> that it broke.</summary>
internal sealed record PointResult(IReadOnlyList<string> Values, string Folder, JsonObject Summary, IReadOnlyList<Expectation> Broken)
{
    public bool HasBounds => Summary["expect"]!.AsArray().Count > 0;
}

/// <summary>For one combination of the other keys, the first point along the last key that breaks a bound, and the one before it.</summary>
internal sealed record FirstBreak(IReadOnlyList<string> Others, PointResult? LastMet, PointResult? At);

/// <summary>A finished sweep. It holds nothing of hosts or wall time.</summary>
internal sealed record SweepResult(IReadOnlyList<string> Keys, IReadOnlyList<PointResult> Points)
{
    public const int Format = 1;

    public IEnumerable<FirstBreak> FirstBreaks() => Points
        .GroupBy(point => string.Join('\0', point.Values.SkipLast(1)))
        .Where(line => line.Any(point => point.HasBounds))
        .Select(line => new FirstBreak(
            [.. line.First().Values.SkipLast(1)], line.TakeWhile(point => point.Broken.Count == 0).LastOrDefault(), line.FirstOrDefault(point => point.Broken.Count > 0)));

    public JsonObject ToJson() => new()
    {
        ["format"] = Format,
        ["keys"] = Texts(Keys),
        ["points"] = new JsonArray(
            [.. Points.Select(point => new JsonObject { ["values"] = Texts(point.Values), ["folder"] = point.Folder, ["summary"] = point.Summary.DeepClone() })]),
        ["first_break"] = new JsonArray([.. FirstBreaks().Select(first => new JsonObject
        {
            ["values"] = Texts(first.Others),
            ["key"] = Keys[^1],
            ["value"] = first.At?.Values[^1],
            ["last_met"] = first.LastMet?.Values[^1],
            ["folder"] = first.At?.Folder,
            ["bounds"] = Texts(first.At?.Broken.Select(bound => bound.Key) ?? []),
        })]),
    };

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);
}
