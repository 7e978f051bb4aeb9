namespace Emulation.Orchestrator;

/// <summary>Which models this build computes with. Trials of different revisions never share a study.</summary>
internal static class Models
{
    /// <summary>Raise it in any release in which a scenario and seed can give another result than before.</summary>
    public const int Revision = 3;
}
