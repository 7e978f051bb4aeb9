using System.Text.Json.Nodes;
using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>A finished sweep. It holds nothing of hosts or wall time.</summary>
internal sealed record SweepResult(IReadOnlyList<string> Keys, IReadOnlyList<PointResult> Points)
{
    public const int Format = 1;

    public SweepComparisons Comparisons { get; } = new(Keys, Points);

    public IEnumerable<FirstBreak> FirstBreaks() => Points
        .GroupBy(point => string.Join('\0', point.Values.SkipLast(1)))
        .Where(line => line.Any(point => point.HasBounds))
        .Select(line => new FirstBreak([.. line]));

    public JsonObject ToJson() => new()
    {
        ["format"] = Format,
        ["keys"] = Texts(Keys),
        ["points"] = new JsonArray([.. Points.Select(point => new JsonObject
        {
            ["values"] = Texts(point.Values),
            ["folder"] = point.Folder,
            ["summary"] = point.Summary.DeepClone(),
            ["expect_verdict"] = point.ExpectVerdict is { } verdict ? Spelling.Kebab(verdict) : null,
        })]),
        ["first_break"] = new JsonArray([.. FirstBreaks().Select(first => new JsonObject
        {
            ["values"] = Texts(first.Others),
            ["key"] = Keys[^1],
            ["value"] = first.At?.Values[^1],
            ["last_met"] = first.LastMet?.Values[^1],
            ["folder"] = first.At?.Folder,
            ["bounds"] = Texts(first.At?.Broken.Select(bound => bound.Key) ?? []),
            ["bracket"] = new JsonObject
            {
                ["met_at"] = first.ShownMet?.Values[^1],
                ["broken_at"] = first.ShownBroken?.Values[^1],
                ["met_later_at"] = first.ShownMetLater?.Values[^1],
                ["confidence"] = first.HasIntervals ? 0.95 : null,
                ["without_interval"] = Texts(first.WithoutInterval),
            },
        })]),
        ["comparisons"] = Comparisons.ToJson(),
    };

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);
}
