using Emulation.Analysis.Formulas;
using Emulation.Analysis.Loss;
using Emulation.Core;

namespace Emulation.Reporting.Paper;

/// <summary>The paper's channel-access figures and Table II, in its own collision model. A point is run once and shared.</summary>
internal sealed class AccessSections(Effort effort)
{
    private const double Target = 1e-4;
    private const int CodedDegrees = 6;

    private static readonly Axis Degree = new("Replicas d");
    private static readonly Axis Loss = new("Loss rate", Log: true) { Mark = new(Target, "target") };

    private static readonly (string Name, string Degrees, double Loss)[] TableII =
    [
        ("Up to x⁴", "2:0.5102,4:0.4898", 4.5437e-4),
        ("Up to x⁸", "2:0.5,3:0.28,8:0.22", 4.3776e-4),
        ("Up to x¹⁶", "2:0.4977,3:0.2207,4:0.0381,5:0.0756,6:0.0398,7:0.0009,8:0.0088,9:0.0068,11:0.0030,14:0.0429,15:0.0081,16:0.0576", 4.3449e-4),
        ("x³", "3", 2.5399e-5),
        ("x⁴", "4", 4.6666e-7),
    ];

    private readonly Dictionary<(AlohaScheme, int K, int Degree, int WindowUs), LossEstimate> _points = [];

    public Section MultiReplica()
    {
        var theorems = new MultiReplicaAloha();
        List<Claim> claims = [];
        foreach ((int k, int best, double predicted) in new[] { (10, 15, 15.24), (20, 7, 7.22) })
        {
            Measured atBest = MultiReplica(k, best), least = Degrees(k).Select(degree => MultiReplica(k, degree)).MinBy(loss => loss.Value);
            claims.Add(new($"theorem-5-k{k}", $"Theorem 5 bounds the loss, K = {k}, d = {best}", Stated.AtMost(theorems.LossRate(k, best)), atBest, Method.CollisionModel));
            claims.Add(new($"theorem-6-degree-k{k}", $"Theorem 6: best degree, K = {k}", Stated.Within(predicted, 0.01), Measured.Exact(theorems.OptimalDegree(k)), Method.Formula));
            claims.Add(new($"best-degree-k{k}", $"Loss at d = {best} over the least at any degree, K = {k}", Stated.AtMost(1, Stated.Tolerance), atBest.Over(least), Method.CollisionModel));
        }

        claims.Add(new("theorem-6-senders", "Theorem 6: most senders for a loss of 1e-4", Stated.Within(11.32, 0.01), Measured.Exact(theorems.SustainableSenders(Target)), Method.Formula));
        claims.Add(new("senders-multi-replica", "Most senders for a loss of 1e-4, multi-replica", Stated.Within(11, 0), Capacity(AlohaScheme.MultiReplica, null), Method.CollisionModel));
        return new(
            "K senders each put d replicas of 24 µs into 9.5 ms, and any overlap destroys. Theorem 5 runs a little high, as the paper says.",
            [Plot(10, 20, 30), Plot(11, 12)],
            claims);

        IEnumerable<int> Degrees(int k) => Enumerable.Range(1, k < 20 ? 22 : 16);

        Figure Plot(params int[] senders) => new($"multi-replica-k{string.Join('-', senders)}", "degree", "loss_rate", new(
            $"Multi-replica ALOHA, K = {string.Join(", ", senders)}",
            Degree,
            Loss,
            [.. senders.SelectMany((k, colour) => new Series[]
            {
                new($"K = {k}", [.. Degrees(k).Select(degree => MultiReplica(k, degree).At(degree))], SeriesStyle.Points, colour),
                new($"Theorem 5, K = {k}", [.. Degrees(k).Select(degree => new ChartPoint(degree, theorems.LossRate(k, degree)))], SeriesStyle.Line, colour),
            })]));
    }

    public Section Coded()
    {
        // The last row is the rarest event that the paper reports, and gets the trials to resolve it.
        LossEstimate[] table = [.. TableII.Select(row => LossSampler.RunToPrecision(
            new(AlohaScheme.Coded, 30, DegreeText.Parse(row.Degrees)), effort.Pick(0.1, row.Loss < 1e-6 ? 0.06 : 0.03), effort.Loss(20_000_000, 300_000_000)))];
        foreach (LossEstimate regular in table.Where(row => row.Model.Degrees.Terms.Count == 1))
        {
            _points[(AlohaScheme.Coded, 30, regular.Model.Degrees.MaxDegree, 9500)] = regular;
        }

        int[] senders = [10, 20, 30], degrees = [.. Enumerable.Range(1, CodedDegrees)];
        Series Line(string name, Func<int, Measured> loss) => new(name, [.. degrees.Select(degree => loss(degree).At(degree))]);
        Measured worst = Measured.Worst(senders.SelectMany(k => degrees[2..].Select(degree => (Measured)Point(AlohaScheme.Coded, k, degree).Message)));
        return new(
            "The receiver also cancels, perfectly, every replica of what it has decoded.",
            [
                new("coded-k10-20-30", "degree", "loss_rate", new(
                    "Coded ALOHA, K = 10, 20, 30",
                    Degree,
                    Loss,
                    [.. senders.Select(k => Line($"K = {k}", degree => Point(AlohaScheme.Coded, k, degree).Message))],
                    "A hollow point lost nothing, and its bar ends at the upper bound.")),
                new("coded-k120", "degree", "loss_rate", new(
                    "Coded ALOHA, K = 120",
                    Degree,
                    Loss,
                    [Line("Message loss", degree => Point(AlohaScheme.Coded, 120, degree).Message), Line("Global loss", degree => Point(AlohaScheme.Coded, 120, degree).Global)],
                    "Global loss is the share of trials that lose any message.")),
                new("table-2", "distribution", "loss_rate", new(
                    "Table II: degree distributions, K = 30",
                    new("Distribution") { Categories = [.. TableII.Select(row => row.Name)] },
                    Loss,
                    [
                        new("Ours", [.. table.Select((row, i) => ((Measured)row.Message).At(i))], SeriesStyle.Points),
                        new("The paper", [.. TableII.Select((row, i) => new ChartPoint(i, row.Loss))], SeriesStyle.Points),
                    ],
                    "The three irregular distributions were designed for slotted systems.")),
            ],
            [
                new("coded-three-replicas", "Worst coded loss for K = 10, 20, 30 and d = 3 to 6", Stated.AtMost(Target), worst, Method.CollisionModel),
                new("coded-k120", "Coded loss, K = 120, d = 4", Stated.AtMost(Target), Point(AlohaScheme.Coded, 120, 4).Message, Method.CollisionModel),
                new("senders-coded", "Most senders for a loss of 1e-4, coded", Stated.About(120, 0.05), Capacity(AlohaScheme.Coded, CodedDegrees), Method.CollisionModel),
                .. TableII.Select((row, i) => new Claim($"table-2-row-{i + 1}", $"Table II, row {i + 1}: {row.Name.ToLowerInvariant()}", Stated.About(row.Loss), table[i].Message, Method.CollisionModel)),
            ]);
    }

    public Section Waiting()
    {
        const int DeadlineUs = 10_000, AfterSisUs = 1000;
        (AlohaScheme Scheme, int K, int Degree, string Name)[] systems =
            [(AlohaScheme.MultiReplica, 11, 13, "multi-replica"), (AlohaScheme.Coded, 120, 4, "coded"), (AlohaScheme.Coded, 30, 3, "coded")];
        int[] startsUs = effort.Pick<int[]>([500, 750, 1000, 1250], [500, 625, 750, 875, 1000, 1125, 1250]);
        return new(
            "The paper's 0.5 ms covers the PIS alone, so two-hop neighbours still transmit when the first replicas go out. "
            + "Senders that wait for the SIS have a shorter window, in which neither of the paper's limits meets the target.",
            [
                new("waiting-for-the-sis", "start_ms", "loss_rate", new(
                    "Loss against the start of the access window",
                    new("From the warning to the window (ms)") { Mark = new(AfterSisUs / 1e3, "the SIS is detected") },
                    Loss,
                    [.. systems.Select(system => new Series(
                        $"K = {system.K}, {system.Name}, d = {system.Degree}",
                        [.. startsUs.Select(startUs => ((Measured)Point(system.Scheme, system.K, system.Degree, DeadlineUs - startUs).Message).At(startUs / 1e3))]))],
                    "The collision model, with the deadline kept at 10 ms.")),
            ],
            [.. systems.Select(system => new Claim(
                $"waiting-k{system.K}",
                $"Loss after waiting for the SIS, {system.Name}, K = {system.K}, d = {system.Degree}",
                Stated.AtMost(Target),
                Point(system.Scheme, system.K, system.Degree, DeadlineUs - AfterSisUs).Message,
                Method.CollisionModel))]);
    }

    private Measured MultiReplica(int k, int degree) => Point(AlohaScheme.MultiReplica, k, degree).Message;

    // Losses near 1e-2 are cheap, and the theorem is within a few percent of them, so they get a finer interval.
    private LossEstimate Point(AlohaScheme scheme, int k, int degree, int windowUs = 9500)
    {
        if (!_points.TryGetValue((scheme, k, degree, windowUs), out LossEstimate? estimate))
        {
            var model = new CollisionModel(scheme, k, DegreeDistribution.Regular(degree), Units.UsToNs(windowUs));
            double precision = model.Formula > 1e-3 ? 0.02 : effort.Pick(0.2, 0.08);
            estimate = _points[(scheme, k, degree, windowUs)] = LossSampler.RunToPrecision(model, precision, effort.Loss(1_000_000, 20_000_000));
        }

        return estimate;
    }

    private Measured Capacity(AlohaScheme scheme, int? maxDegree)
    {
        CapacityResult capacity = CapacitySearch.MaxK(new(scheme, 1, DegreeDistribution.Regular(1)), Target, effort.Loss(300_000, 3_000_000), maxDegree: maxDegree);
        return new(capacity.Best.K, capacity.AtLeast, capacity.AtMost ?? double.PositiveInfinity);
    }
}
