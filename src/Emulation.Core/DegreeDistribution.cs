namespace Emulation.Core;

/// <summary>The paper's Λ(x): the probability that a sender uses each number of replicas.</summary>
internal sealed class DegreeDistribution
{
    /// <summary>The degree travels in one byte of the message.</summary>
    public const int Limit = byte.MaxValue;

    private readonly (int Degree, double Probability)[] _terms;

    /// <summary>Scales the weights to a sum of one, and drops those that are zero.</summary>
    public DegreeDistribution(IEnumerable<(int Degree, double Probability)> terms)
    {
        Weights = [.. terms.Where(term => term.Probability > 0).OrderBy(term => term.Degree)];
        double total = Weights.Sum(term => term.Probability);
        _terms = [.. Weights.Select(term => (term.Degree, term.Probability / total))];
    }

    // Every start makes one of these, and would pay to compile the queries above.
    private DegreeDistribution(int degree) => Weights = _terms = [(degree, 1.0)];

    /// <summary>The terms as given, which is what to store: scaling twice can move the last bit.</summary>
    public IReadOnlyList<(int Degree, double Probability)> Weights { get; }

    public IReadOnlyList<(int Degree, double Probability)> Terms => _terms;

    public int MaxDegree => _terms[^1].Degree;

    public static DegreeDistribution Regular(int degree) => new(degree);

    /// <summary>The degree at a point of the cumulative distribution, for <paramref name="uniform"/> in [0, 1).</summary>
    public int Quantile(double uniform)
    {
        foreach ((int degree, double probability) in _terms)
        {
            uniform -= probability;
            if (uniform < 0)
            {
                return degree;
            }
        }

        return MaxDegree;
    }
}
