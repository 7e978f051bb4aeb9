using System.Globalization;
using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>A degree distribution as the command line writes it: <c>4</c> or <c>2:0.5,4:0.5</c>.</summary>
internal static class DegreeText
{
    /// <summary>Published distributions are rounded, so their sums miss 1 by a little.</summary>
    private const double SumTolerance = 0.011;

    public static DegreeDistribution Parse(string text)
    {
        var terms = new Dictionary<int, double>();
        foreach (string term in text.Split(','))
        {
            string[] parts = term.Split(':');
            double probability = 1;
            if (parts.Length > 2
                || !int.TryParse(parts[0], CultureInfo.InvariantCulture, out int degree) || degree < 1
                || (parts.Length == 2 && !double.TryParse(parts[1], NumberStyles.Float, CultureInfo.InvariantCulture, out probability))
                || probability is not (>= 0 and <= 1))
            {
                throw new BadInputException("The degree must be a whole number from 1, auto, or degrees with probabilities such as 2:0.5,4:0.5.");
            }

            if (!terms.TryAdd(degree, probability))
            {
                throw new BadInputException($"The distribution names degree {degree} twice.");
            }
        }

        double sum = terms.Values.Sum();
        return Math.Abs(sum - 1) <= SumTolerance
            ? new DegreeDistribution(terms.Select(term => (term.Key, term.Value)))
            : throw new BadInputException(FormattableString.Invariant($"The probabilities of the degrees add up to {sum:G6}, not 1."));
    }

    public static string Format(DegreeDistribution degrees) => degrees.Terms.Count == 1
        ? degrees.MaxDegree.ToString(CultureInfo.InvariantCulture)
        : string.Join(',', degrees.Terms.Select(term => FormattableString.Invariant($"{term.Degree}:{term.Probability:G6}")));
}
