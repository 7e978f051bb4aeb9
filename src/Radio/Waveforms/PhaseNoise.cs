using Emulation.Core;

namespace Emulation.Radio;

/// <summary>The Wiener phase of free-running oscillators: its variance grows by 2π·linewidth rad² a second.</summary>
internal static class PhaseNoise
{
    /// <summary>The phase in turns at <paramref name="steps"/> instants, for the sum of both ends' linewidths.</summary>
    public static float[] Walk(ulong key, double linewidthHz, double stepS, int steps)
    {
        var random = new RandomStream(key);
        double sigmaTurns = Math.Sqrt(Math.Tau * linewidthHz * stepS) / Math.Tau;
        float[] turns = new float[steps];
        for (int i = 1; i < steps; i++)
        {
            turns[i] = turns[i - 1] + (float)(sigmaTurns * random.NextGaussian());
        }

        return turns;
    }
}
