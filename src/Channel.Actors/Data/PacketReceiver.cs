using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>Receives replicas without samples: by the modem's measured curves, or by the paper's collision model.</summary>
internal sealed class PacketReceiver(Links links)
{
    private readonly Scenario _scenario = links.Plan.Scenario;
    private readonly List<Arrival> _heard = [];
    private List<Interval> _blanks = [];
    private int _receiver;

    public List<Decoding> Receive(int receiver, List<Arrival> arrivals)
    {
        // The collision model knows no levels: whatever is above the noise is there, and the rest is not.
        bool collision = _scenario.Fidelity == Fidelity.Collision;
        (_receiver, _blanks) = (receiver, links.Blanks(receiver, arrivals));
        _heard.Clear();
        _heard.AddRange(arrivals.Where(arrival => arrival.Snr > 0 && (!collision || arrival.Snr >= 1)).OrderBy(arrival => arrival.StartNs));
        List<Burst> bursts = _heard.ConvertAll(arrival => new Burst(arrival.StartNs, arrival.EndNs, arrival.Emission.WasCut ? -1 : arrival.Emission.MessageId));
        return ReplicaDecoder.Decode(bursts, _scenario.Parts.Traits.Cancels, collision ? IsClean : Decodes).ConvertAll(step =>
            new Decoding(_heard[step.Burst], bursts[step.Burst].StartNs, step.AtNs, step.Cancelled, RemainingDb(step)));
    }

    private double RemainingDb(BurstEvent step) =>
        step.Cancelled ? Units.ToDb((1 + (_heard[step.Burst].Snr * Residual(step.AtNs))) / (1 + _heard[step.Burst].Snr)) : 0;

    private bool IsClean(int burst, IReadOnlyList<int> overlapping, bool[] cancelled) =>
        _heard[burst].Snr >= FrameScorer.DecodeSinr && BlankNs(_heard[burst].StartNs, _heard[burst].EndNs) == 0
        && ReplicaDecoder.IsClean(burst, overlapping, cancelled);

    private bool Decodes(int burst, IReadOnlyList<int> overlapping, bool[] cancelled)
    {
        Arrival wanted = _heard[burst];
        if (LossJudge.OffsetUnsearched(links, wanted.Emission, _receiver))
        {
            return false;
        }

        ReceiverCurves curves = ReceiverCurves.BuiltIn;
        double sampleNs = 1e9 / links.BandwidthHz, residual = Residual(wanted.EndNs);
        double quantisation = _scenario.Radio.AdcBits == 0 ? 0 : Units.FromDb(4.1 - (6.02 * _scenario.Radio.AdcBits));
        Span<double> sinrDb = stackalloc double[1 + WarningPacket.DataSymbols];
        for (int symbol = 0; symbol < sinrDb.Length; symbol++)
        {
            // Only what falls in a symbol's transform counts.
            long fromNs = wanted.StartNs + (long)(((symbol * WarningPacket.SymbolSamples) + PacketDemodulator.TransformOffset) * sampleNs);
            long lengthNs = (long)(WarningPacket.TransformSize * sampleNs);
            double noise = 1 + (quantisation * wanted.Snr);
            for (int i = 0; i < overlapping.Count; i++)
            {
                Arrival other = _heard[overlapping[i]];
                double weight = cancelled[overlapping[i]] ? residual
                    : other.Emission.Kind == TransmissionKind.Warning ? curves.WarningWeight
                    : other.Emission.IsFrame ? curves.OrdinaryWeight : 1;
                noise += (weight + quantisation) * other.Snr * other.OverlapNs(fromNs, fromNs + lengthNs) / lengthNs;
            }

            // Blanking a share b of a symbol keeps (1 − b)² of its power and spreads b(1 − b) over the other subcarriers.
            double blank = Math.Min(1, (double)BlankNs(fromNs, fromNs + lengthNs) / lengthNs);
            sinrDb[symbol] = Units.ToDb(wanted.Snr * (1 - blank) / (noise + (wanted.Snr * blank))) - (_scenario.Radio.OscillatorPpm > 0 ? curves.OffsetLossDb : 0);
        }

        // One draw a replica, so that trying again with nothing changed cannot help.
        double draw = new RandomStream(RandomStream.Derive(links.KeyOf(wanted.Emission, Purpose.Reception), _receiver)).NextDouble();
        return !(sinrDb[0] < _scenario.Radio.PreambleSinrDb) && draw < curves.Decodes(sinrDb[0], sinrDb[1], sinrDb[2]);
    }

    // Of the two oscillators' wander during a packet, 2π·2Δν·T, fitting a phase and a frequency leaves a fifteenth.
    private double Residual(long timeNs) =>
        links.Plan.Faults.ResidualShare(_receiver, timeNs) + (Math.Tau * 2 * _scenario.Radio.PhaseNoiseHz * _scenario.Access.PacketNs() * 1e-9 / 15);

    private long BlankNs(long fromNs, long untilNs)
    {
        long sumNs = 0;
        foreach (Interval blank in _blanks)
        {
            sumNs += blank.OverlapNs(fromNs, untilNs);
        }

        return sumNs;
    }
}
