using Emulation.Core.Scenarios;
using Emulation.Orchestrator;

namespace Emulation.Studies;

/// <summary>How far a comparison goes.</summary>
/// <param name="Seed">Decides the scenarios and their trials.</param>
/// <param name="Losses">A scenario runs until this many trials have lost something at sample fidelity.</param>
/// <param name="MaxTrials">Or else until this many trials.</param>
/// <param name="Folder">Gets each scenario as a file.</param>
internal sealed record ComparisonSettings(long Seed, int Losses, int MaxTrials, string Folder);

/// <summary>Runs random scenarios at sample and at packet fidelity.</summary>
internal sealed class FidelityComparison(
    ComparisonSettings settings, ITrialRunner runner, CancellationToken cancellation)
{
    // Enough for the share of interrupts detected, where losses come at once.
    private const int LeastTrials = 40;
    private const int MostPilotTrials = 400;
    private const int PilotLosses = 4;

    // Once packet fidelity has this many times the losses asked for, more trials would not change the finding.
    private const int PlainlyMore = 4;

    public async Task<ComparedScenario> RunAsync(int number)
    {
        var drawn = new RandomScenario(settings.Seed, number);
        string? buildings = null;
        if (drawn.Buildings is { } polygons)
        {
            buildings = $"scenario-{number}.poly.xml";
            await WriteAsync(buildings, polygons).ConfigureAwait(false);
        }

        var draft = new Draft(drawn.Sets, settings.Folder, buildings);
        bool hasInterrupts = draft.At(Fidelity.Packet).Scenario.UsesInterrupts();
        if (hasInterrupts)
        {
            draft = await TuneAsync(draft, RandomScenario.InterruptPowerKey, DetectsEnoughAsync).ConfigureAwait(false);
        }

        draft = await TuneAsync(draft, RandomScenario.WarningPowerKey, LosesLittleAsync).ConfigureAwait(false);
        Study sample = draft.At(Fidelity.Sample);
        Study packet = draft.At(Fidelity.Packet);
        (int trials, FidelityTally loss, FidelityTally detection) =
            await CompareAsync(sample, packet).ConfigureAwait(false);

        // The file names its buildings as they lie beside it.
        PropagationSpec propagation = sample.Scenario.Propagation with { Buildings = buildings };
        string yaml = ScenarioWriter.ToYaml(sample.Scenario with { Trials = trials, Propagation = propagation });
        await WriteAsync($"scenario-{number}.yaml", yaml).ConfigureAwait(false);
        return new(number, trials, loss, hasInterrupts ? detection : null, [.. FidelityCautions.Of(packet.Scenario)]);

        async Task<bool> DetectsEnoughAsync(Study study)
        {
            TrialScore total = await PilotAsync(study, 0, LeastTrials / 2).ConfigureAwait(false);
            return total.Detected.Share >= drawn.TargetShareDetected;
        }

        Task<bool> LosesLittleAsync(Study study) => LosesAtMostAsync(study, drawn.TargetLossRate);
    }

    // Finds by halving, to within 1 dB, the least power that is enough at packet fidelity.
    private static async Task<Draft> TuneAsync(Draft draft, string key, Func<Study, Task<bool>> isEnough)
    {
        int tooLowDbm = -48;
        int enoughDbm = 80;
        while (enoughDbm - tooLowDbm > 1)
        {
            int middleDbm = (tooLowDbm + enoughDbm) / 2;
            if (await isEnough(draft.With(key, middleDbm).At(Fidelity.Packet)).ConfigureAwait(false))
            {
                enoughDbm = middleDbm;
            }
            else
            {
                tooLowDbm = middleDbm;
            }
        }

        return draft.With(key, enoughDbm);
    }

    private Task WriteAsync(string name, string text) =>
        File.WriteAllTextAsync(Path.Combine(settings.Folder, name), text, cancellation);

    private async Task<bool> LosesAtMostAsync(Study study, double lossRate)
    {
        Occasions first = (await PilotAsync(study, 0, LeastTrials / 4).ConfigureAwait(false)).Lost;
        if (first.Share > Math.Max(0.4, lossRate))
        {
            return false;
        }

        double duePerTrial = Math.Max(1, first.Possible / (LeastTrials / 4.0));
        int trials = (int)Math.Clamp(PilotLosses / lossRate / duePerTrial, LeastTrials / 2, MostPilotTrials);
        Occasions more = (await PilotAsync(study, LeastTrials / 4, trials).ConfigureAwait(false)).Lost;
        return (first + more).Share <= lossRate;
    }

    // Pilots take trials that the comparison does not, so that their luck does not enter it.
    private async Task<TrialScore> PilotAsync(Study study, int first, int count)
    {
        TrialScore[] scores = await ScoreAsync(study, ScenarioLimits.Trials + first, count).ConfigureAwait(false);
        return scores.Aggregate((a, b) => new TrialScore(a.Lost + b.Lost, a.Detected + b.Detected));
    }

    private async Task<(int Trials, FidelityTally Loss, FidelityTally Detection)> CompareAsync(
        Study sample, Study packet)
    {
        var loss = new FidelityTally();
        var detection = new FidelityTally();
        int trials = 0;
        bool HasEnough() => loss.SampleTrials >= settings.Losses || loss.PacketTrials / PlainlyMore >= settings.Losses;
        while (trials < settings.MaxTrials && !HasEnough())
        {
            int batch = Math.Min(Math.Max(LeastTrials, trials / 4), settings.MaxTrials - trials);
            TrialScore[] ofSamples = await ScoreAsync(sample, trials, batch).ConfigureAwait(false);
            TrialScore[] ofPackets = await ScoreAsync(packet, trials, batch).ConfigureAwait(false);
            for (int i = 0; i < batch; i++)
            {
                loss.Add(ofSamples[i].Lost, ofPackets[i].Lost);
                detection.Add(ofSamples[i].Detected, ofPackets[i].Detected);
            }

            trials += batch;
        }

        return (trials, loss, detection);
    }

    private async Task<TrialScore[]> ScoreAsync(Study study, int first, int count)
    {
        var scores = new TrialScore[count];
        void Finished(TrialResult result) => scores[result.Trial - first] = TrialScore.Of(result);
        await runner.RunAsync(study, Enumerable.Range(first, count), Split.Trials, Finished, null, cancellation)
            .ConfigureAwait(false);
        return scores;
    }

    private sealed record Draft(IReadOnlyList<string> Sets, string Folder, string? Buildings)
    {
        public Draft With(string key, object value) =>
            this with { Sets = [.. Sets, RandomScenario.Assignment(key, value)] };

        public Study At(Fidelity fidelity)
        {
            string yaml = Buildings is null ? "" : $"propagation: {{buildings: {Buildings}}}";
            string file = Path.Combine(Folder, "scenario.yaml");
            IReadOnlyList<string> sets = With("fidelity", fidelity).Sets;
            return Study.Read(ScenarioLoader.Parse(yaml, file, sets, KnownParts.BuiltIn).Scenario);
        }
    }
}
