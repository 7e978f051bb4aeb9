using System.Runtime.Intrinsics;
using Emulation.Core;

namespace Emulation.Analysis.Loss;

/// <summary>
/// Runs numbered trials on one thread. From its trial's stream each sender in turn draws its placement key, then its degree.
/// Models that differ only in their degrees therefore share their random numbers.
/// </summary>
internal abstract class TrialRunner(long seed)
{
    private readonly ulong _key = RandomStream.Key(seed, 0, 0, Purpose.MonteCarlo);

    /// <summary>The fastest runner for this model and processor. All give the same losses.</summary>
    public static TrialRunner For(CollisionModel model, long seed) =>
        !Vector128.IsHardwareAccelerated ? new ScalarTrials(model, seed)
        : LaneTrials<uint>.Supports(model) ? new LaneTrials<uint>(model, seed)
        : LaneTrials<ulong>.Supports(model) ? new LaneTrials<ulong>(model, seed)
        : new ScalarTrials(model, seed);

    /// <summary>Fills <paramref name="lost"/> with the messages lost in each trial from <paramref name="firstTrial"/> on.</summary>
    public abstract void Run(long firstTrial, Span<int> lost);

    /// <summary>The key of a trial's stream.</summary>
    public ulong TrialKey(long trial) => RandomStream.Derive(_key, trial);
}
