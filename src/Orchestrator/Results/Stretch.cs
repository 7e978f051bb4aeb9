using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Some consecutive warnings of a trial, and what became of them.</summary>
/// <param name="Warnings">Planned and raised, by time and then sender.</param>
/// <param name="Outcomes">By warning, then receiver. They index this stretch's own warnings.</param>
internal sealed record Stretch(PlannedWarning[] Warnings, PairOutcome[] Outcomes);
