using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Channels;

/// <summary>One vehicle's reception of replicas without samples: by the modem's measured curves, or by the paper's collision model.</summary>
internal sealed class PacketReceiver
{
    private readonly Links _links;
    private readonly Scenario _scenario;
    private readonly int _receiver;
    private readonly ReplicaDecoder _decoder;

    // In order of their start here: those that the decoder has, by its numbers, and those that have yet to start.
    private readonly List<Arrival> _heard = [];
    private List<Arrival> _coming = [];
    private List<Interval> _blanks = [];
    private int _taken;

    public PacketReceiver(Links links, int receiver)
    {
        _links = links;
        _scenario = links.Plan.Scenario;
        _receiver = receiver;
        _decoder = new(_scenario.Parts.Traits.Cancels, _scenario.Fidelity == Fidelity.Collision ? IsClean : Decodes);
    }

    /// <summary>What is decoded and cancelled before a time, and was not before the last call's.</summary>
    /// <param name="arrivals">All that was sent before that time. It is the last call's list, with more at its end.</param>
    /// <param name="certainNs">Nothing before this will change.</param>
    public List<Decoding> Receive(List<Arrival> arrivals, long certainNs = Units.Never)
    {
        _blanks = _links.Blanks(_receiver, arrivals);
        foreach (int burst in _decoder.Unfinished.Where(burst => _heard[burst].Emission.WasCut))
        {
            _decoder.Cut(burst, _heard[burst].EndNs);
        }

        // The collision model knows no levels: whatever is above the noise is there, and the rest is not.
        double leastSnr = _scenario.Fidelity == Fidelity.Collision ? 1 : double.Epsilon;
        IEnumerable<Arrival> news = arrivals.Skip(_taken).Where(arrival => arrival.Snr >= leastSnr);
        _coming = [.. _coming.Concat(news).OrderBy(arrival => arrival.StartNs)];
        _taken = arrivals.Count;
        foreach (Arrival arrival in _coming.TakeWhile(arrival => arrival.StartNs < certainNs))
        {
            _heard.Add(arrival);
            _decoder.Add(new(arrival.StartNs, arrival.EndNs, arrival.Emission.WasCut ? -1 : arrival.Emission.MessageId));
        }

        _coming.RemoveAll(arrival => arrival.StartNs < certainNs);
        return _decoder.Advance(certainNs).ConvertAll(step =>
            new Decoding(_heard[step.Burst], _heard[step.Burst].StartNs, step.AtNs, step.Cancelled, RemainingDb(step)));
    }

    private double RemainingDb(BurstEvent step) =>
        step.Cancelled ? Units.ToDb((1 + (_heard[step.Burst].Snr * Residual(step.AtNs))) / (1 + _heard[step.Burst].Snr)) : 0;

    private bool IsClean(int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled) =>
        _heard[burst].Snr >= FrameScorer.DecodeSinr && BlankNs(_heard[burst].StartNs, _heard[burst].EndNs) == 0
        && ReplicaDecoder.IsClean(burst, overlapping, cancelled);

    private bool Decodes(int burst, ReadOnlySpan<int> overlapping, ReadOnlySpan<bool> cancelled)
    {
        Arrival wanted = _heard[burst];
        if (LossJudge.OffsetUnsearched(_links, wanted.Emission, _receiver))
        {
            return false;
        }

        ReceiverCurves curves = ReceiverCurves.BuiltIn;
        double sampleNs = 1e9 / _links.BandwidthHz, residual = Residual(wanted.EndNs);
        double quantisation = _scenario.Radio.AdcBits == 0 ? 0 : Units.FromDb(4.1 - (6.02 * _scenario.Radio.AdcBits));
        Span<double> sinrDb = stackalloc double[1 + WarningPacket.DataSymbols];
        for (int symbol = 0; symbol < sinrDb.Length; symbol++)
        {
            // Only what falls in a symbol's transform counts.
            long fromNs = wanted.StartNs + (long)(((symbol * WarningPacket.SymbolSamples) + PacketDemodulator.TransformOffset) * sampleNs);
            long lengthNs = (long)(WarningPacket.TransformSize * sampleNs);
            double noise = 1 + (quantisation * wanted.Snr);
            for (int i = 0; i < overlapping.Length; i++)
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
        double draw = new RandomStream(RandomStream.Derive(_links.KeyOf(wanted.Emission, Purpose.Reception), _receiver)).NextDouble();
        return !(sinrDb[0] < _scenario.Radio.PreambleSinrDb) && draw < curves.Decodes(sinrDb[0], sinrDb[1], sinrDb[2]);
    }

    // Of the two oscillators' wander during a packet, 2π·2Δν·T, fitting a phase and a frequency leaves a fifteenth.
    private double Residual(long timeNs) =>
        _links.Plan.Faults.ResidualShare(_receiver, timeNs) + (Math.Tau * 2 * _scenario.Radio.PhaseNoiseHz * _scenario.Access.PacketNs() * 1e-9 / 15);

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
