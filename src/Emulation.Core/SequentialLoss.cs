namespace Emulation.Core;

/// <summary>
/// A 95% interval of a loss rate that holds at every trial at once, so a study may stop as soon as it likes what it
/// sees. For each conceivable rate, two gamblers bet trial by trial that the true one is lower, and higher. If the rate
/// is true neither can expect to win, so by Ville's inequality each multiplies its money by 40 in at most 2.5% of
/// studies. The interval is the rates at which neither has.
/// </summary>
/// <param name="target">The rate for which <see cref="IsMet"/> and <see cref="IsMissed"/> are kept up to date.</param>
/// <param name="mostDue">The most deliveries that a trial can have due, or 0 if all have as many as the first.</param>
internal sealed class SequentialLoss(double target, long mostDue)
{
    private static readonly double LogGoal = Math.Log(1 / 0.025);

    // A gambler splits its money, and stakes a fixed share of each part. High stakes are quickest when losses are
    // scattered, and low ones survive trials that lose everything.
    private static readonly Bet[] OnLower = [new(0.95, 0.8), new(0.5, 0.15), new(0.1, 0.05)];
    private static readonly Bet[] OnHigher =
        [new(0.9, 0.25), new(0.5, 0.25), new(0.25, 0.2), new(0.1, 0.2), new(0.02, 0.1)];

    // Sorted, so that sums do not depend on the order of the trials.
    private readonly SortedDictionary<(long Lost, long Due), long> _trialsLike = [];
    private readonly double[] _logGainsOnLower = new double[OnLower.Length];
    private readonly double[] _logGainsOnHigher = new double[OnHigher.Length];
    private long _mostDue = mostDue;
    private long _trials;

    public bool IsMet => LogWealth(OnLower, _logGainsOnLower) >= LogGoal;

    public bool IsMissed => !IsMet && LogWealth(OnHigher, _logGainsOnHigher) >= LogGoal;

    /// <summary>
    /// The further trials that a verdict takes if they go as those so far. Infinite if it would never come.
    /// </summary>
    public double TrialsStillNeeded => IsMet || IsMissed
        ? 0
        : Math.Ceiling(Math.Min(TrialsToGoal(OnLower, _logGainsOnLower), TrialsToGoal(OnHigher, _logGainsOnHigher)));

    public void Add(long lost, long due)
    {
        _trials++;
        if (due == 0)
        {
            return;
        }

        _mostDue = _mostDue == 0 ? due : _mostDue;
        _trialsLike[(lost, due)] = _trialsLike.GetValueOrDefault((lost, due)) + 1;
        AddGains(OnLower, _logGainsOnLower, Payoff(target, lost, due, onLower: true), trials: 1);
        AddGains(OnHigher, _logGainsOnHigher, Payoff(target, lost, due, onLower: false), trials: 1);
    }

    /// <summary>It excludes the target exactly when that is met or missed.</summary>
    public (double Low, double High) Interval95()
    {
        double low = IsMissed
            ? Edge(refuted: target, standing: 1, onLower: false)
            : Edge(refuted: 0, standing: target, onLower: false);
        double high = IsMet
            ? Edge(refuted: target, standing: 0, onLower: true)
            : Edge(refuted: 1, standing: target, onLower: true);
        return (low, high);
    }

    private static void AddGains(Bet[] bets, double[] logGains, double payoff, long trials)
    {
        for (int i = 0; i < bets.Length; i++)
        {
            logGains[i] += trials * Math.Log(1 + (bets[i].Stake * payoff));
        }
    }

    private static double LogWealth(Bet[] bets, double[] logGains)
    {
        double largest = logGains.Max();
        return largest + Math.Log(bets.Zip(logGains, (bet, gain) => bet.Share * Math.Exp(gain - largest)).Sum());
    }

    // What a trial pays for each unit staked. Its mean is 0 at the true rate, and it is never under −1.
    private double Payoff(double rate, long lost, long due, bool onLower)
    {
        // A rare trial beyond the bound counts as a smaller one with the same share lost.
        double surplus = ((rate * due) - lost) / Math.Max(_mostDue, due);
        return onLower ? surplus / (1 - rate) : -surplus / rate;
    }

    private double TrialsToGoal(Bet[] bets, double[] logGains) => bets
        .Zip(
            logGains,
            (bet, gain) => gain > 0 ? (LogGoal - Math.Log(bet.Share) - gain) * _trials / gain : double.PositiveInfinity)
        .Min();

    // By bisection between a rate that the gambler has refuted and one that it has not.
    private double Edge(double refuted, double standing, bool onLower)
    {
        Bet[] bets = onLower ? OnLower : OnHigher;
        for (int step = 0; step < 60; step++)
        {
            double rate = (refuted + standing) / 2;
            double[] logGains = new double[bets.Length];
            foreach (((long lost, long due), long trials) in _trialsLike)
            {
                AddGains(bets, logGains, Payoff(rate, lost, due, onLower), trials);
            }

            if (rate < 1 && LogWealth(bets, logGains) >= LogGoal)
            {
                refuted = rate;
            }
            else
            {
                standing = rate;
            }
        }

        return refuted;
    }

    private readonly record struct Bet(double Stake, double Share);
}
