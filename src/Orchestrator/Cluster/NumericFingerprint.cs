using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Orchestrator;

/// <summary>
/// Hashes of what this process computes from fixed inputs. Processes that differ here may differ in a result's last
/// bits, and so now and then in an outcome. Equal hashes are evidence, not proof.
/// </summary>
/// <param name="Kernels">The radio's vector kernels, which are meant to agree at every vector width.</param>
/// <param name="Functions">The scalar functions of the platform's C library.</param>
/// <param name="Platform">What to tell the user about this process.</param>
internal sealed record NumericFingerprint(ulong Kernels, ulong Functions, string Platform)
{
    private const int Samples = 1024;

    public static NumericFingerprint Measure() => new(
        HashKernels(),
        HashFunctions(),
        $"{RuntimeInformation.RuntimeIdentifier}, {(Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0)}-bit vectors");

    /// <summary>What two processes compute differently, or null.</summary>
    public string? DifferenceFrom(NumericFingerprint other) =>
        Kernels != other.Kernels ? "the radio's vector kernels" : Functions != other.Functions ? "the C library's exp, log, pow or trigonometry" : null;

    public override string ToString() => $"{Kernels:x16}-{Functions:x16}";

    private static ulong HashKernels()
    {
        IqBuffer noise = new(Samples), turned = new(Samples);
        GaussianNoise.Add(1, 0, 1, noise.All);
        Tone.Add(noise.All, 0, Samples, 0.5f, 0.1, 0.0123);
        IqMath.Rotate(noise.All, 0.00731, turned.All);
        Fft.OfSize(Samples).Forward(turned.All);
        Complex sum = IqMath.Correlate(noise.All, turned.All);
        float[] values = [.. turned.All.Re, .. turned.All.Im, (float)sum.Real, (float)sum.Imaginary];
        GC.KeepAlive(noise);
        GC.KeepAlive(turned);
        return XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    // Libraries that round differently do so for perhaps one argument in a thousand, so it takes many.
    private static ulong HashFunctions()
    {
        var hash = new XxHash3();
        var random = new RandomStream(1);
        for (int i = 0; i < 16 * Samples; i++)
        {
            double x = 40 * random.NextDouble();
            hash.Append(MemoryMarshal.AsBytes<double>(
                [Math.Exp(-x), Math.Log(x), Math.Log10(x), Math.Pow(x, -2.3), Math.Sin(x), Math.Cos(x), Math.Atan2(x, 7), MathF.Exp((float)-x), MathF.Log((float)x)]));
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
