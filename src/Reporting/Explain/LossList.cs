using System.Text;
using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Reporting;

/// <summary>Some lost deliveries of a stored run, for a user who does not yet know which to ask about.</summary>
internal sealed class LossList
{
    private const int Enough = 3;

    private readonly IReadOnlyList<string> _ids;
    private readonly LossExamples _examples = new(perCause: 3);
    private readonly string _program;
    private readonly bool _filtered;
    private readonly int _searched;

    /// <summary>Reads trials in order until it has a few losses, of one sender or at one receiver if either is named.</summary>
    public LossList(Study study, IEnumerable<TrialResult> trials, string? sender, string? receiver)
    {
        (_ids, _filtered) = (study.Road.Ids, (sender ?? receiver) is not null);
        _program = Figure.ProgramFor(study.Scenario);
        int? from = sender is null ? null : Replay.VehicleOf(study, sender, "--sender"), to = receiver is null ? null : Replay.VehicleOf(study, receiver, "--receiver");
        foreach (TrialResult trial in trials)
        {
            _searched++;
            _examples.Add(
                trial,
                lost => (to is null || to == lost.Pair.Receiver) && (from is null || from == lost.Warning.Sender));
            if (_examples.All.Count >= Enough)
            {
                break;
            }
        }
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Summary.Format,
        ["trials_searched"] = _searched,
        ["lost"] = new JsonArray([.. _examples.All.Select(lost => new JsonObject
        {
            ["trial"] = lost.Trial,
            ["sender"] = _ids[lost.Warning.Sender],
            ["receiver"] = _ids[lost.Pair.Receiver],
            ["generated_ms"] = Units.NsToMs(lost.Warning.AtNs),
            ["distance_m"] = Math.Round(lost.Pair.DistanceM, 2),
            ["cause"] = Summary.NameOf(lost.Pair.Cause!.Value),
        })]),
    };

    public string ToText(string folder)
    {
        if (_examples.All.Count == 0)
        {
            return $"No {(_filtered ? "such " : "")}delivery was lost in {Figure.Count(_searched, "trial")}. Name both --sender and --receiver for the story of one that was made.\n";
        }

        var text = new StringBuilder("Some lost deliveries, with the command that explains each:\n");
        foreach ((int trial, PlannedWarning warning, PairOutcome pair) in _examples.All)
        {
            text.Append(
                $"{Summary.NameOf(pair.Cause!.Value),20} at {pair.DistanceM,5:0} m:  "
                    + $"{_program} explain {Figure.ShellWord(folder)} --trial {trial} --sender "
                    + $"{Figure.ShellWord(_ids[warning.Sender])} --receiver {Figure.ShellWord(_ids[pair.Receiver])}\n");
        }

        return text.ToString();
    }
}
