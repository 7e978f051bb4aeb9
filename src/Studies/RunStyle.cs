using Emulation.Orchestrator;
using Emulation.Reporting;

namespace Emulation.Studies;

/// <summary>How a study is run and what it writes. None of this changes its result.</summary>
internal sealed record RunStyle
{
    /// <summary>Null leaves the choice to the runner.</summary>
    public Split? Split { get; init; }

    public Tables Tables { get; init; } = Tables.All;

    /// <summary>Gets the number of trials that are expected in all, which changes in a run until decided.</summary>
    public Action<double>? Expecting { get; init; }
}
