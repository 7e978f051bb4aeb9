using System.Runtime.CompilerServices;

namespace Emulation.Core;

/// <summary>What a stream is drawn for. The numbers enter every digest: append, never renumber.</summary>
internal enum Purpose
{
    Nonce = 1,
    Degree = 2,
    Placement = 3,
    RelayJitter = 4,
    Arrivals = 5,
    Backoff = 6,
    Noise = 7,
    CarrierPhase = 8,
    Oscillator = 9,
    FalseAlarms = 10,
    Payload = 11,
    Reception = 12,
    Faults = 13,
    Emergencies = 14,
    PhaseNoise = 15,
    Shadowing = 16,
    Fading = 17,
    Blockage = 18,
    MonteCarlo = 19,
    Parts = 20,
    Forwarding = 21,
    ScoredReceivers = 22,
    Leakage = 30,
    ErrorVector = 31,
}

/// <summary>
/// A SplitMix64 stream named by a key, so that a draw never depends on who else drew or on which thread.
/// A mutable struct: pass it by <c>ref</c> and do not keep it in a readonly field.
/// </summary>
internal struct RandomStream(ulong key)
{
    public const ulong Gamma = 0x9E3779B97F4A7C15;

    private ulong _state = key;

    public static RandomStream For(long seed, long trial, long entity, Purpose purpose) =>
        new(Key(seed, trial, entity, purpose));

    public static ulong Key(long seed, long trial, long entity, Purpose purpose) =>
        Derive(Derive(Derive(Mix((ulong)seed + Gamma), trial), entity), (long)purpose);

    /// <summary>The key of an independent sub-stream.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Derive(ulong key, long part) => Mix(key ^ Mix(((ulong)part + 1) * Gamma));

    /// <summary>The key of the sub-stream that has a name.</summary>
    public static ulong Derive(ulong key, string name) => name.Aggregate(key, (sofar, letter) => Derive(sofar, letter));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextUInt64() => Mix(_state += Gamma);

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextUInt64() >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform on 0 to <paramref name="bound"/> − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NextBelow(long bound) => (long)Math.BigMul(NextUInt64(), (ulong)bound, out _);

    /// <summary>Exponential with mean 1.</summary>
    public double NextExponential() => -Math.Log(1 - NextDouble());

    /// <summary>Normal with mean 0 and variance 1 (Box-Muller).</summary>
    public double NextGaussian() => Math.Sqrt(2 * NextExponential()) * Math.Cos(Math.Tau * NextDouble());
}
