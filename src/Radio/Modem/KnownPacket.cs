using System.Numerics;
using System.Runtime.CompilerServices;
using Emulation.Core;
using static Emulation.Radio.WarningPacket;

namespace Emulation.Radio;

/// <summary>A decoded message encoded again, ready to be recognised in the samples and fitted to them.</summary>
internal sealed class KnownPacket
{
    /// <summary>The taps of the fitted channel: the delay filter's ringing, a timing error and echoes.</summary>
    public const int Taps = 32;

    /// <summary>How many of the taps lie before the packet's nominal start.</summary>
    public const int EarlyTaps = 12;

    /// <summary>The samples that a replica can touch, from <see cref="EarlyTaps"/> before its start.</summary>
    public const int Footprint = Samples + Taps;

    private readonly Fft _fft = Fft.OfSize(Footprint);
    private readonly IqBuffer _matched = new(Footprint);
    private readonly IqBuffer _spectrum = new(Footprint);
    private readonly IqBuffer _inverseGram = new(Taps * Taps);

    public KnownPacket(in WarningMessage message) => Load(message);

    public WarningMessage Message { get; private set; }

    /// <summary>The data symbols without pilots: what no other packet shares.</summary>
    public IqBuffer Signature { get; } = new(DataSymbols * SymbolSamples);

    public double SignatureEnergy { get; private set; }

    /// <summary>Turns it into another message's, which saves allocating its pinned buffers again.</summary>
    public void Load(in WarningMessage message)
    {
        Message = message;
        _matched.All.Clear();
        Modulate(message, _matched.Slice(0, Samples));
        _fft.ToMatchedFilter(_matched.All);
        _matched.All.CopyTo(_spectrum.All);
        foreach (ref float imaginary in _spectrum.All.Im)
        {
            imaginary = -imaginary;
        }

        WriteData(message, withPilots: false, Signature.All);
        SignatureEnergy = IqMath.Energy(Signature.All);
        InvertGram();
    }

    /// <summary>The least-squares taps that turn the packet into <paramref name="footprint"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Fit(Iq footprint, Iq taps, Iq scratch)
    {
        // A footprint is one transform long and holds every shift of the packet, so circular correlation is exact.
        footprint.CopyTo(scratch);
        _fft.Forward(scratch);
        _fft.InverseOfProduct(scratch, _matched, scratch);
        fixed (float* re = taps.Re, im = taps.Im)
        {
            for (int row = 0; row < Taps; row += Simd.Lanes)
            {
                Floats sumRe = default, sumIm = default;
                for (int k = 0; k < Taps; k++)
                {
                    Floats termRe = Simd.Load(_inverseGram.Re + (k * Taps) + row), termIm = Simd.Load(_inverseGram.Im + (k * Taps) + row);
                    Simd.Multiply(ref termRe, ref termIm, Simd.All(scratch.Re[k]), Simd.All(scratch.Im[k]));
                    (sumRe, sumIm) = (sumRe + termRe, sumIm + termIm);
                }

                Simd.Store(re + row, sumRe);
                Simd.Store(im + row, sumIm);
            }
        }
    }

    /// <summary>Writes the packet as it arrives through <paramref name="taps"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Synthesise(Iq taps, Iq footprint)
    {
        footprint.Clear();
        taps.CopyTo(footprint);
        _fft.Forward(footprint);
        _fft.InverseOfProduct(footprint, _spectrum, footprint);
    }

    // The Gram matrix of the shifted packets is Hermitian Toeplitz. Levinson's recursion gives its inverse's first
    // column, and Trench's relation the rest, both in O(taps²).
    [MethodImpl(Simd.Hot)]
    private void InvertGram()
    {
        Span<Complex> lags = stackalloc Complex[Taps], x = stackalloc Complex[Taps], before = stackalloc Complex[Taps];
        Span<float> storage = stackalloc float[2 * Footprint];
        var autocorrelation = new Iq(storage[..Footprint], storage[Footprint..]);
        _fft.InverseOfProduct(_spectrum.All, _matched, autocorrelation);
        for (int k = 0; k < Taps; k++)
        {
            lags[k] = new Complex(autocorrelation.Re[k], autocorrelation.Im[k]) * Footprint;
        }

        x.Clear();
        x[0] = 1 / (lags[0].Real * (1 + 1e-6));
        for (int n = 1; n < Taps; n++)
        {
            Complex error = 0;
            for (int i = 0; i < n; i++)
            {
                error += lags[n - i].Times(x[i]);
            }

            x.CopyTo(before);
            for (int i = 0; i <= n; i++)
            {
                x[i] = (before[i] - error.Times(Complex.Conjugate(before[n - i]))) / (1 - error.Norm());
            }
        }

        x.CopyTo(before);
        for (int column = 0; column < Taps; column++)
        {
            for (int row = Taps - 1; row >= 0 && column > 0; row--)
            {
                before[row] = row == 0 ? Complex.Conjugate(x[column]) : before[row - 1]
                    + ((x[row].Times(Complex.Conjugate(x[column])) - Complex.Conjugate(x[Taps - row]).Times(x[Taps - column])) / x[0].Real);
            }

            for (int row = 0; row < Taps; row++)
            {
                _inverseGram[(column * Taps) + row] = before[row];
            }
        }
    }
}
