namespace Emulation.Studies;

/// <summary>One random scenario at both fidelities.</summary>
/// <param name="Number">From 0.</param>
/// <param name="Trials">How many were run at each fidelity.</param>
/// <param name="Loss">Lost deliveries.</param>
/// <param name="Detection">Vehicles that detected an interrupt, if the scenario has any.</param>
/// <param name="Cautions">What a run at packet fidelity warns of.</param>
internal sealed record ComparedScenario(
    int Number, int Trials, FidelityTally Loss, FidelityTally? Detection, IReadOnlyList<string> Cautions)
{
    public const double LossFactor = 2;
    public const double DetectionGap = 0.1;

    public bool IsLossClose =>
        Loss.Packet.Count <= LossFactor * Loss.Sample.Count && Loss.Sample.Count <= LossFactor * Loss.Packet.Count;

    public bool IsDetectionClose =>
        Detection is null || Math.Abs(Detection.Packet.Share - Detection.Sample.Share) <= DetectionGap;

    public bool DiffersBeyondChance => Loss.DiffersBeyondChance || Detection is { DiffersBeyondChance: true };

    /// <summary>Whether packet fidelity is far off, beyond chance, and did not warn.</summary>
    public bool Fails
    {
        get
        {
            bool lossIsOff = !IsLossClose && Loss.DiffersBeyondChance;
            bool detectionIsOff = !IsDetectionClose && Detection is { DiffersBeyondChance: true };
            return Cautions.Count == 0 && (lossIsOff || detectionIsOff);
        }
    }
}
