using System.Text;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>One step of a story: a sentence, any lines that go under it, and its figures for programs.</summary>
internal sealed record StoryEvent(long AtNs, string Kind, string Text)
{
    public IReadOnlyList<string> Notes { get; init; } = [];

    public JsonObject Facts { get; init; } = [];
}

/// <summary>What became of one sender's warning at one receiver. Ids in it are raw until it is written.</summary>
internal sealed record Story(int Trial, string Sender, string Receiver, string Conclusion)
{
    public long? GeneratedNs { get; init; }

    public double? DistanceM { get; init; }

    /// <summary>Null if the delivery was not due.</summary>
    public PairOutcome? Outcome { get; init; }

    /// <summary>The vehicle whose forwarded copy made the delivery, if one did.</summary>
    public string? Via { get; init; }

    public IReadOnlyList<StoryEvent> Events { get; init; } = [];

    /// <summary>Who overlapped its replicas and was never cancelled, strongest first.</summary>
    public IReadOnlyList<string> Interferers { get; init; } = [];

    /// <summary>Null if the stored result was enough to answer.</summary>
    public Replay? Replay { get; init; }

    public string ToText()
    {
        var text = new StringBuilder();
        void Line(string line) => text.Append(TerminalText.Safe(line)).Append('\n');
        Line($"Trial {Trial}: {Sender} to {Receiver}" + (DistanceM is { } metres ? $", {metres:#,0.0} m apart" : ""));
        Line("");
        int width = Events.Count == 0 ? 0 : Figure.Time(Events[^1].AtNs).Length;
        foreach (StoryEvent step in Events)
        {
            Line($"{Figure.Time(step.AtNs).PadLeft(width)}  {step.Text}");
            foreach (string note in step.Notes)
            {
                Line($"{new string(' ', width)}    - {note}");
            }
        }

        text.Append(Events.Count == 0 ? "" : "\n");
        Line(Conclusion);
        return text.ToString();
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Summary.Format,
        ["trial"] = Trial,
        ["sender"] = Sender,
        ["receiver"] = Receiver,
        ["generated_ms"] = GeneratedNs / 1e6,
        ["distance_m"] = DistanceM is { } metres ? Math.Round(metres, 2) : null,
        ["due"] = Outcome is not null,
        ["delivered"] = Outcome is null ? null : Outcome.Value.Cause is null,
        ["latency_ms"] = Outcome is { Cause: null } delivered ? Units.NsToMs(delivered.LatencyNs) : null,
        ["cause"] = Outcome?.Cause is { } cause ? Summary.NameOf(cause) : null,
        ["via"] = Via,
        ["interferers"] = new JsonArray([.. Interferers.Select(name => (JsonNode)name)]),
        ["replay_matches"] = Replay?.Matches,
        ["conclusion"] = Conclusion,
        ["events"] = new JsonArray([.. Events.Select(step => new JsonObject(
            [new("at_ms", Units.NsToMs(step.AtNs)), new("kind", step.Kind), new("text", step.Text), .. step.Facts.Select(fact => KeyValuePair.Create(fact.Key, fact.Value?.DeepClone()))]))]),
    };
}
