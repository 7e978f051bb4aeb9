using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>What real transmitters add to an antenna's samples: leakage from other bands, and error vectors.</summary>
internal sealed class TransmitterNoise(Links links)
{
    /// <summary>One noise for each band and waveform that leaks, whatever else arrives.</summary>
    public void AddLeakage(int receiver, int antenna, List<Arrival> arrivals, List<Signal> signals)
    {
        double rate = links.SamplesPerNs(receiver);
        var noises = new Dictionary<int, NoiseBursts>();
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.Leak is not { } leak)
            {
                continue;
            }

            if (!noises.TryGetValue(leak.Number, out NoiseBursts? noise))
            {
                ulong key = Links.KeyAt(links.Plan.Key(receiver, Purpose.Leakage, (int)links.Band), antenna);
                noise = new NoiseBursts(RandomStream.Derive(key, leak.Number), leak.Coupling, links.Band == Band.Ism);
                noises[leak.Number] = noise;
                signals.Add(noise);
            }

            noise.Add(SpanOf(arrival, rate), links.AtAntenna(arrival, receiver, antenna).Snr);
        }
    }

    public NoiseBursts ErrorVectorsOfInterrupts(int receiver, int antenna, List<Arrival> arrivals)
    {
        double rate = links.SamplesPerNs(receiver);
        double share = links.Plan.Scenario.Radio.EvmShare();
        var noise = new NoiseBursts(Links.KeyAt(links.Plan.Key(receiver, Purpose.ErrorVector), antenna));
        foreach (Arrival arrival in arrivals)
        {
            if (arrival.Emission.IsInterrupt && arrival.Snr > 0)
            {
                noise.Add(SpanOf(arrival, rate), share * links.AtAntenna(arrival, receiver, antenna).Snr);
            }
        }

        return noise;
    }

    /// <summary>Each replica has its own, which no receiver can know and cancel.</summary>
    public IqBuffer WithErrorVector(IqBuffer clean, Emission replica)
    {
        if (links.Plan.Scenario.Radio.EvmDb is null)
        {
            return clean;
        }

        IqBuffer sent = IqBuffer.ShortLived(clean.Length);
        clean.All.CopyTo(sent.All);
        float amplitude = (float)Math.Sqrt(links.Modem.ErrorVectorShare);
        GaussianNoise.Add(links.KeyOf(replica, Purpose.ErrorVector), 0, amplitude, sent.All);
        return sent;
    }

    private static SampleSpan SpanOf(Arrival arrival, double rate) =>
        new((long)(arrival.StartNs * rate), (long)(arrival.EndNs * rate));
}
