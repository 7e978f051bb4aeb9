using System.Text.Json;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>The data of <c>timeline.js</c>: everything that reached the watched receiver, and what it made of it.</summary>
internal sealed class TimelineFigure(Scene scene) : IFigure
{
    private const int MostEntries = 6000;

    private readonly TrialResult _trial = scene.Trial;

    public string Title => $"What {scene.Study.Road.Ids[_trial.Watched]} received";

    public string Caption => "A row for each warning, in the order of decoding, with its latency or the cause of its loss. A replica counts as overlapped if it shared the air "
        + "with anything above the noise. Point at a mark for its levels.";

    public string Script => "timeline";

    public void WriteData(Utf8JsonWriter json)
    {
        json.WriteNumber("fromMs", Units.NsToMs(scene.FromNs));
        json.WriteNumber("lengthUs", scene.Us(scene.UntilNs));
        json.WriteString("packetName", scene.Plan.Scenario.Parts.Traits.PacketName);
        json.WriteNumber("receiver", _trial.Watched);
        var names = new Dictionary<int, string>();
        double Us(long timeNs) => Math.Round((timeNs - scene.FromNs) / 1e3, 1);
        (int count, double? cutUs) = (0, null);
        json.WriteStartArray("entries");
        foreach (TraceEntry entry in _trial.Trace)
        {
            // Far traffic under the noise is most of a trace, and changes nothing that can be seen.
            bool faint = entry is { Kind: TraceKind.Arrival, What: not TransmissionKind.Warning, LevelDb: < 0 };
            if (faint || Math.Max(entry.AtNs, entry.EndNs) < scene.FromNs || entry.StartNs > scene.UntilNs || entry.Warning >= scene.Warnings)
            {
                continue;
            }

            if (++count > MostEntries)
            {
                cutUs = Math.Max(1, Us(entry.AtNs));
                break;
            }

            json.WriteRow((int)entry.Kind, (int)entry.What, entry.Source, entry.Warning, Us(entry.AtNs), Us(entry.StartNs), Us(entry.EndNs), Math.Round(entry.LevelDb, 1), Math.Round(entry.SinrDb, 1));
            if (entry.Source >= 0)
            {
                names[entry.Source] = scene.Study.NameOf(entry.Source, scene.Plan);
            }
        }

        json.WriteEndArray();
        json.WriteFinite("cutUs", cutUs);
        json.WriteStartArray("due");
        foreach (PairOutcome pair in scene.Outcomes.Span)
        {
            if (pair.Receiver == _trial.Watched)
            {
                json.WriteStartObject();
                json.WriteNumber("warning", pair.Warning);
                json.WriteString("name", scene.Study.Road.Ids[_trial.Warnings[pair.Warning].Sender]);
                json.WriteString("outcome", OutcomeOf(pair));
                json.WriteBoolean("lost", pair.Cause is not null);
                json.WriteEndObject();
            }
        }

        json.WriteEndArray();
        json.WriteStartObject("names");
        foreach ((int node, string name) in names)
        {
            json.WriteString($"{node}", name);
        }

        json.WriteEndObject();
    }

    private string OutcomeOf(PairOutcome pair) => pair switch
    {
        { Cause: { } cause } => Summary.NameOf(cause),
        { Via: { } via } => $"{Figure.Time(pair.LatencyNs)} via {scene.Study.Road.Ids[via]}",
        _ => Figure.Time(pair.LatencyNs),
    };
}
