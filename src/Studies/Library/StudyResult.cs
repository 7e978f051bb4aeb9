using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation;

/// <summary>
/// The totals of all trials of an <see cref="Experiment"/>. Each means what it does in <c>summary.json</c>.
/// </summary>
public sealed class StudyResult
{
    private readonly StudyTally _tally;

    internal StudyResult(StudyTally tally)
    {
        _tally = tally;
        Cautions = tally.Cautions;
        LostByCause = Enum.GetValues<LossCause>().ToDictionary(cause => cause, cause => tally.LostByCause[(int)cause]);
        Figures = PartFigures.Of(tally)
            .SelectMany(part => part.Figures, (part, figure) => (Name: $"{part.Part}.{figure.Key}", figure.Value))
            .ToDictionary(figure => figure.Name, figure => figure.Value);
    }

    /// <summary>How many trials ran.</summary>
    public int Trials => _tally.Trials;

    /// <summary>The pairs of a warning and a vehicle within its range.</summary>
    public long Due => _tally.Loss.Due;

    /// <summary>Those that were not delivered by the deadline.</summary>
    public long Lost => _tally.Loss.Lost;

    /// <summary>Lost over due. Null if nothing was due.</summary>
    public double? LossRate => Due > 0 ? _tally.Loss.Rate : null;

    /// <summary>The loss rate's 95% interval over trials.</summary>
    public (double Low, double High) LossInterval95 => _tally.LossInterval95();

    /// <summary>Where that interval lies against the target.</summary>
    public Verdict Verdict => _tally.Verdict;

    /// <summary>How many deliveries each cause cost.</summary>
    public IReadOnlyDictionary<LossCause, long> LostByCause { get; }

    /// <summary>The mean latency of the deliveries that were made. Null if there were none.</summary>
    public double? MeanLatencyMs => _tally.Latency.Count > 0 ? _tally.Latency.MeanNs / 1e6 : null;

    /// <summary>Whether every bound of the scenario's <c>expect</c> holds.</summary>
    public bool MeetsExpectations => _tally.Expectations().All(bound => bound.Met);

    /// <summary>The parts' figures, under names such as <c>chain.raised</c>.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; }

    /// <summary>What the run cannot model or may misjudge, as sentences.</summary>
    public IReadOnlyList<string> Cautions { get; }

    /// <summary>A hash of every outcome and its time.</summary>
    public string Digest => _tally.Digest;

    /// <summary>All of <c>summary.json</c>, as a new copy each time.</summary>
    public JsonObject Summary => Orchestrator.Summary.Of(_tally);

    /// <summary>
    /// The time within which a share of the deliveries that were made arrived. Null if there were none.
    /// </summary>
    /// <param name="share">From 0 to 1, such as 0.99.</param>
    public double? LatencyMs(double share)
    {
        if (share is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(share), "A share is from 0 to 1.");
        }

        return _tally.Latency.Count > 0 ? Units.NsToMs(_tally.Latency.QuantileNs(share)) : null;
    }
}
