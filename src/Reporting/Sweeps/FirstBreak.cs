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
        ShownMet = before.LastOrDefault(point => point.ExpectVerdict == Verdict.Met);
        ShownBroken = line.FirstOrDefault(point => point.ExpectVerdict == Verdict.Missed);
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

    /// <summary>The bracket's start: the last point before <see cref="At"/> whose intervals meet every bound.</summary>
    public PointResult? ShownMet { get; }

    /// <summary>The bracket's end: the first point with an interval wholly beyond a bound.</summary>
    public PointResult? ShownBroken { get; }

    /// <summary>The bounds that can only be judged as measured.</summary>
    public IReadOnlyList<string> WithoutInterval { get; }

    public bool HasIntervals { get; }

    /// <summary>The bracket in words, which follow "Expect".</summary>
    public string Bracket(string key) => (ShownMet?.Values[^1], ShownBroken?.Values[^1]) switch
    {
        ({ } met, { } broken) => $"breaks between {key}={met} and {broken}",
        (null, { } broken) => $"breaks at {key}={broken} or before, and is not shown to hold before it",
        ({ } met, null) => $"holds at {key}={met}, and is not shown to break at any value",
        _ => $"is undecided: no {key} is shown to break it, nor to hold before a break",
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
