namespace Emulation.Reporting.Paper;

/// <summary>The paper's results, measured again.</summary>
internal sealed record Reproduction(Effort Effort, IReadOnlyList<Section> Sections)
{
    public IEnumerable<Claim> Claims => Sections.SelectMany(section => section.Claims);

    public IEnumerable<Figure> Figures => Sections.SelectMany(section => section.Figures);

    /// <summary><paramref name="starting"/> gets a line of text before each section.</summary>
    public static async Task<Reproduction> MeasureAsync(Effort effort, Action<string> starting)
    {
        var access = new AccessSections(effort);
        (string Title, Func<Task<Section>> Measure)[] plan =
        [
            ("The correlator and its false alarms", () => Task.Run(() => CorrelatorSection.Measure(effort))),
            ("Miss rate against SINR", () => Task.Run(() => MissRateSection.Measure(effort))),
            ("Multi-replica ALOHA", () => Task.Run(access.MultiReplica)),
            ("Coded ALOHA", () => Task.Run(access.Coded)),
            ("A carrier offset", () => Task.Run(() => ImpairmentSections.CarrierOffset(effort))),
            ("A SIS taken for a PIS", () => Task.Run(() => ImpairmentSections.Confusion(effort))),
            ("The reach of the silence", () => ReachSection.MeasureAsync(effort)),
            ("The cost of waiting for the SIS", () => Task.Run(access.Waiting)),
        ];
        List<Section> sections = [];
        foreach ((string title, Func<Task<Section>> measure) in plan)
        {
            starting($"[{sections.Count + 1}/{plan.Length}] {title}");
            sections.Add(await measure().ConfigureAwait(false) with { Title = title });
        }

        return new(effort, sections);
    }

    public IEnumerable<Claim> With(Subject about, ClaimVerdict verdict) =>
        Claims.Where(claim => claim.About == about && claim.Verdict == verdict);

    public int Count(ClaimVerdict verdict) => Claims.Count(claim => claim.Verdict == verdict);
}
