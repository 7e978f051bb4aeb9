using Emulation.Core;

namespace Emulation.World;

/// <summary>
/// A <see cref="PropagationEffect"/> in the chain of models. It holds the effect to its word, and names it if it fails.
/// </summary>
internal sealed class UserEffect : ILinkEffect
{
    private readonly Part _part;
    private readonly PropagationEffect _effect;
    private readonly ulong _key;

    public UserEffect(ChosenPart chosen, ulong key)
    {
        _part = chosen.Part;
        _effect = chosen.Create<PropagationEffect>();
        _key = RandomStream.Derive(key, _part.Name);
        MarginDb = _part.Guard("in MostGainDb", () => _effect.MostGainDb is >= 0 and <= 300 and var gainDb
            ? gainDb
            : throw new RuleBrokenException("It must be from 0 to 300."));
    }

    public double MarginDb { get; }

    public double Gain(ref Link link)
    {
        try
        {
            double lossDb = _effect.LossDb(new RadioLink
            {
                A = link.A.ToPosition(),
                B = link.B.ToPosition(),
                DistanceM = link.TrueDistanceM,
                CarrierHz = link.CarrierHz,
                TimeNs = link.TimeNs,
                Uniform = new RandomStream(RandomStream.Derive(_key, link.Pair)).NextDouble(),
            });
            if (double.IsNaN(lossDb) || lossDb < -MarginDb)
            {
                throw new RuleBrokenException(
                    $"Its loss was {lossDb} dB, and its MostGainDb allows none below {0 - MarginDb} dB.");
            }

            return Units.FromDb(-lossDb);
        }
        catch (Exception error) when (error is not PartFailedException)
        {
            throw PartFailedException.Of(
                _part, $"on a link of {link.TrueDistanceM:0.#} m at {Units.NsToMs(link.TimeNs)} ms", error);
        }
    }
}

internal static class PoseExtensions
{
    public static Position ToPosition(this Pose pose) =>
        new() { XM = pose.XM, YM = pose.YM, VxMps = pose.VxMps, VyMps = pose.VyMps };
}
