using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>Where <c>expect</c> first breaks along the last key, for one combination of the other keys.</summary>
internal sealed class FirstBreak
{
    public FirstBreak(IReadOnlyList<PointResult> line)
    {
        PointResult[] before = [.. line.TakeWhile(point => point.Broken.Count == 0)];
        Others = [.. line[0].Values.SkipLast(1)];
        LastMet = before.LastOrDefault();
        At = line.ElementAtOrDefault(before.Length);

        int firstMissed = line.TakeWhile(point => point.ExpectVerdict != Verdict.Missed).Count();
        ShownMet = line.Take(firstMissed).LastOrDefault(point => point.ExpectVerdict == Verdict.Met);
        ShownBroken = line.ElementAtOrDefault(firstMissed);
        ShownMetLater = line.Skip(firstMissed).FirstOrDefault(point => point.ExpectVerdict == Verdict.Met);

        WithoutInterval =
        [
            .. line.SelectMany(point => point.Bounds)
                .Where(bound => !PointResult.HasInterval(bound))
                .Select(bound => bound.Key)
                .Distinct(),
        ];
        HasIntervals = line.SelectMany(point => point.Bounds).Any(PointResult.HasInterval);
    }

    public IReadOnlyList<string> Others { get; }

    /// <summary>The first point whose measured values break a bound.</summary>
    public PointResult? At { get; }

    /// <summary>The point before <see cref="At"/>.</summary>
    public PointResult? LastMet { get; }

    /// <summary>The bracket's start: the last point before its end whose intervals meet every bound.</summary>
    public PointResult? ShownMet { get; }

    /// <summary>The bracket's end: the first point with an interval wholly beyond a bound.</summary>
    public PointResult? ShownBroken { get; }

    /// <summary>The first point past the bracket that meets every bound, as where more replicas mend a loss.</summary>
    public PointResult? ShownMetLater { get; }

    /// <summary>The bounds that can only be judged as measured.</summary>
    public IReadOnlyList<string> WithoutInterval { get; }

    public bool HasIntervals { get; }

    /// <summary>The bracket in words, which follow "Expect".</summary>
    public string Bracket(string key) =>
        (ShownMet?.Values[^1], ShownBroken?.Values[^1], ShownMetLater?.Values[^1]) switch
        {
            ({ } met, { } broken, null) => $"breaks between {key}={met} and {broken}",
            ({ } met, { } broken, { } later) => $"breaks between {key}={met} and {broken}, but holds again at {later}",
            (null, { } broken, { } later) => $"is broken at {key}={broken}, and is first shown to hold at {later}",
            (null, { } broken, null) => $"is broken at {key}={broken}, and is not shown to hold at any value",
            ({ } met, null, _) => $"holds at {key}={met}, and is not shown to break at any value",
            _ => $"is undecided at every {key}",
        };

    public string Certainty()
    {
        if (!HasIntervals)
        {
            return "as measured, since latency bounds have no interval";
        }

        string exception =
            WithoutInterval.Count > 0 ? $", but {Spelling.Series(WithoutInterval, "and")} as measured" : "";
        return $"by each point's 95% interval{exception}";
    }

    /// <summary>Where the measured values, without their intervals, first pass a limit.</summary>
    public string Measured()
    {
        if (At is null)
        {
            return "within every limit";
        }

        IEnumerable<string> bounds = At.Broken.Select(bound => $"{bound.Key} {SummaryText.Rate(bound.Limit)} with "
            + (bound.Value is { } value ? SummaryText.Rate(value) : "nothing measured"));
        return $"first past a limit at {At.Values[^1]} ({string.Join(", ", bounds)})";
    }
}
