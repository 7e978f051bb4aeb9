using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.KnownPacket;

namespace Emulation.Radio;

/// <summary>What has been subtracted for one replica, so that the estimate can be improved later.</summary>
internal sealed class ReplicaEstimate(KnownPacket packet, long start, double turnsPerSample)
{
    private readonly float[] _taps = new float[2 * Taps];

    public KnownPacket Packet { get; } = packet;

    public long Start { get; } = start;

    public double TurnsPerSample { get; set; } = turnsPerSample;

    public bool Subtracted { get; set; }

    /// <summary>The same replica at the receiver's other antenna, where it has a channel of its own.</summary>
    public ReplicaEstimate? Second { get; init; }

    /// <summary>The carrier offset as measured at the antenna where the replica is stronger.</summary>
    public double BestTurnsPerSample =>
        Second is not null && IqMath.Energy(Second.Channel) > IqMath.Energy(Channel)
            ? Second.TurnsPerSample
            : TurnsPerSample;

    /// <summary>
    /// The share of the estimate's amplitude that was taken off. A faulty canceller takes less than all.
    /// </summary>
    public double SubtractedShare { get; set; }

    public Iq Channel => new(_taps.AsSpan(0, Taps), _taps.AsSpan(Taps));

    /// <summary>What has been taken off the samples by now.</summary>
    public Cancellation AsCancellation(long readySample)
    {
        float[] taps = Array.ConvertAll(_taps, tap => (float)(tap * SubtractedShare));
        return new Cancellation(Packet.Message, Start, readySample, TurnsPerSample, taps);
    }
}

/// <summary>Recognises a known packet in the samples, estimates its channel and carrier offset there, and subtracts it.</summary>
internal sealed class ReplicaCanceller
{
    /// <summary>
    /// The share of the energy that must match: a replica passes from about −11 dB, anything else once in 10⁸ tries.
    /// </summary>
    public const double RecognitionThreshold = 0.07;

    // An offset correction must explain this many noise samples' energy, or it would only fit the noise.
    private const double SignificantCorrection = 4;

    private readonly IqBuffer _target = new(Footprint);
    private readonly IqBuffer _model = new(Footprint);

    /// <summary>
    /// The start within <paramref name="samples"/> at which the packet matches best, if it matches at all. The samples
    /// are one packet and the slack to search.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public int? Recognise(KnownPacket packet, double turnsPerSample, Iq samples)
    {
        int length = packet.Signature.Length, best = 0;
        Iq signature = _model.Slice(0, length);
        IqMath.Rotate(packet.Signature.All, turnsPerSample, signature);
        double bestMatch = 0;
        for (int start = 0; start + WarningPacket.Samples <= samples.Length; start++)
        {
            double match = IqMath.Correlate(samples.Slice(start + WarningPacket.SymbolSamples, length), signature).Norm();
            (best, bestMatch) = match > bestMatch ? (start, match) : (best, bestMatch);
        }

        double energy = IqMath.Energy(samples.Slice(best + WarningPacket.SymbolSamples, length));
        return bestMatch > RecognitionThreshold * packet.SignatureEnergy * energy ? best : null;
    }

    /// <summary>
    /// Estimates the replica afresh, with its earlier estimate put back, and subtracts all of it but
    /// <paramref name="residualShare"/> of its power.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Subtract(ReplicaEstimate replica, Iq footprint, double residualShare)
    {
        Iq target = _target.All, model = _model.All;
        IqMath.Rotate(footprint, -replica.TurnsPerSample, target);
        if (replica.Subtracted)
        {
            replica.Packet.Synthesise(replica.Channel, model);
            IqMath.AddScaled(model, 1, target);
        }

        for (int pass = 0; ; pass++)
        {
            replica.Packet.Fit(target, replica.Channel, model);
            replica.Packet.Synthesise(replica.Channel, model);
            if (pass == 3 || OffsetCorrection(target, model) is not { } correction)
            {
                break;
            }

            IqMath.Rotate(target, -correction, target);
            replica.TurnsPerSample += correction;
        }

        IqMath.AddScaled(model, Math.Sqrt(residualShare) - 1, target);
        IqMath.Rotate(target, replica.TurnsPerSample, footprint);
        replica.Subtracted = true;
        replica.SubtractedShare = 1 - Math.Sqrt(residualShare);
    }

    // The turn between the two halves of the replica. Its error is judged against what the model leaves unexplained.
    [MethodImpl(Simd.Hot)]
    private static double? OffsetCorrection(Iq target, Iq model)
    {
        const int Half = Footprint / 2;
        Complex early = IqMath.Correlate(target.Slice(0, Half), model.Slice(0, Half));
        Complex late = IqMath.Correlate(target.Slice(Half, Half), model.Slice(Half, Half));
        double radians = (late * Complex.Conjugate(early)).Phase, modelEnergy = IqMath.Energy(model);

        // Float sums resolve the difference of two energies to about 1e-6 of either.
        double noisePower = Math.Max(IqMath.Energy(target) - modelEnergy, 1e-6 * modelEnergy) / Footprint;
        return radians * radians * modelEnergy / 3 > SignificantCorrection * noisePower
            ? radians / Math.Tau / (WarningPacket.Samples / 2)
            : null;
    }
}
