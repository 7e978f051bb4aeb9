using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Emulation.Core;
using Emulation.Protocol;

namespace Emulation.Analysis.Loss;

/// <summary>
/// Places and sorts a trial in each vector lane: 16 trials at once where a start time and a sender fit in 32 bits, else 8.
/// The runtime splits the vectors on processors whose own are narrower.
/// </summary>
internal sealed class LaneTrials<T>(CollisionModel model, long seed) : TrialRunner(seed)
    where T : unmanaged, IBinaryInteger<T>, IUnsignedNumber<T>
{
    /// <summary>A megabyte of rows. Beyond it the network leaves the cache.</summary>
    private const int MaxRows = 16_384;

    private const int PlacementLanes = 8;

    private readonly PeelingDecoder<T> _decoder = new(model);
    private readonly (int Degree, double Probability)[] _terms = [.. model.Degrees.Terms];
    private readonly int _senderBits = PeelingDecoder<T>.SenderBits(model.K);
    private readonly byte[] _rows = AllocateRows(model.K * model.Degrees.MaxDegree);
    private readonly byte[] _offsets = AllocateRows(model.Degrees.MaxDegree);

    private static int Lanes => Vector512<T>.Count;

    public static bool Supports(CollisionModel model) =>
        model.WindowNs <= uint.MaxValue
        && model.K * model.Degrees.MaxDegree <= MaxRows
        && (ulong)model.WindowNs << PeelingDecoder<T>.SenderBits(model.K) <= ulong.CreateTruncating(T.AllBitsSet);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(long firstTrial, Span<int> lost)
    {
        Span<T> cells = Aligned<T>(_rows);
        Span<ulong> keys = stackalloc ulong[Lanes];
        Span<int> counts = stackalloc int[Lanes];
        for (int done = 0; done < lost.Length; done += Lanes)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                keys[lane] = TrialKey(firstTrial + done + lane);
            }

            int rows = _terms.Length == 1 ? PlaceRegular(keys, cells, counts) : PlaceIrregular(keys, cells, counts);
            SortingNetwork.SortLanes(MemoryMarshal.Cast<T, Vector512<T>>(cells)[..rows]);
            for (int lane = 0; lane < Math.Min(Lanes, lost.Length - done); lane++)
            {
                lost[done + lane] = _decoder.CountLost(cells[lane..], counts[lane], Lanes);
            }
        }
    }

    /// <summary>Pinned, with a spare row, so that <see cref="Aligned"/> can keep each row in one cache line.</summary>
    private static byte[] AllocateRows(int rows) => GC.AllocateArray<byte>((rows + 1) * Vector512<byte>.Count, pinned: true);

    private static Span<TCell> Aligned<TCell>(byte[] rows)
        where TCell : struct
    {
        int skip = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(rows, 0) & (Vector512<byte>.Count - 1));
        return MemoryMarshal.Cast<byte, TCell>(rows.AsSpan(skip, rows.Length - Vector512<byte>.Count));
    }

    /// <summary>Every lane has the same shape, so whole vectors go into the rows. Returns the rows used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PlaceRegular(ReadOnlySpan<ulong> keys, Span<T> cells, Span<int> counts)
    {
        Span<Vector512<ulong>> offsets = Aligned<Vector512<ulong>>(_offsets);
        Vector512<ulong> degrees = Vector512.Create((ulong)offsets.Length);
        for (int firstLane = 0; firstLane < Lanes; firstLane += PlacementLanes)
        {
            Vector512<ulong> states = Vector512.Create(keys[firstLane..]);
            for (int sender = 0, cell = firstLane; sender < model.K; sender++)
            {
                ReplicaPlacement.PlaceLanes(ReplicaPlacement.NextLanes(ref states), degrees, (uint)model.WindowNs, (uint)model.PacketNs, offsets);
                states += Vector512.Create(RandomStream.Gamma); // Skips the draw of the degree.
                foreach (ref readonly Vector512<ulong> offset in offsets)
                {
                    Vector512<ulong> replicas = (offset << _senderBits) | Vector512.Create((ulong)sender);
                    if (Lanes == PlacementLanes)
                    {
                        replicas.As<ulong, T>().CopyTo(cells[cell..]);
                    }
                    else
                    {
                        Vector256.Narrow(replicas.GetLower(), replicas.GetUpper()).As<uint, T>().CopyTo(cells[cell..]);
                    }

                    cell += Lanes;
                }
            }
        }

        counts.Fill(model.K * offsets.Length);
        return counts[0];
    }

    /// <summary>Each lane fills its own column, padded to the longest with values that sort last. Returns the rows used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PlaceIrregular(ReadOnlySpan<ulong> keys, Span<T> cells, Span<int> counts)
    {
        Span<Vector512<ulong>> room = Aligned<Vector512<ulong>>(_offsets);
        Span<ulong> degrees = stackalloc ulong[PlacementLanes];
        int senderBits = _senderBits, rows = 0;
        counts.Clear();
        for (int firstLane = 0; firstLane < Lanes; firstLane += PlacementLanes)
        {
            Vector512<ulong> states = Vector512.Create(keys[firstLane..]);
            for (uint sender = 0; sender < model.K; sender++)
            {
                Vector512<ulong> placementKeys = ReplicaPlacement.NextLanes(ref states);
                Vector512<ulong> drawn = Quantiles(ReplicaPlacement.NextLanes(ref states), out int most);
                ReplicaPlacement.PlaceLanes(placementKeys, drawn, (uint)model.WindowNs, (uint)model.PacketNs, room[..most]);
                drawn.CopyTo(degrees);
                ReadOnlySpan<ulong> offsets = MemoryMarshal.Cast<Vector512<ulong>, ulong>(room[..most]);
                for (int lane = 0; lane < PlacementLanes; lane++)
                {
                    // Copying past the lane's degree saves a mispredicted branch; the next sender overwrites the excess.
                    ref int count = ref counts[firstLane + lane];
                    for (int from = lane, to = (count * Lanes) + firstLane + lane; from < offsets.Length; from += PlacementLanes, to += Lanes)
                    {
                        cells[to] = T.CreateTruncating((offsets[from] << senderBits) | sender);
                    }

                    count += (int)degrees[lane];
                    rows = Math.Max(rows, count);
                }
            }
        }

        for (int lane = 0; lane < Lanes; lane++)
        {
            for (int row = counts[lane]; row < rows; row++)
            {
                cells[(row * Lanes) + lane] = T.AllBitsSet;
            }
        }

        return rows;
    }

    /// <summary><see cref="DegreeDistribution.Quantile"/> in each lane, and the largest of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<ulong> Quantiles(Vector512<ulong> draws, out int most)
    {
        Vector512<double> uniform = Vector512.ConvertToDouble((draws >> 11).AsInt64()) * (1.0 / (1L << 53));
        most = _terms[0].Degree;
        Vector512<ulong> degrees = Vector512.Create((ulong)most);
        for (int i = 1; i < _terms.Length; i++)
        {
            uniform -= Vector512.Create(_terms[i - 1].Probability);
            Vector512<ulong> beyond = Vector512.GreaterThanOrEqual(uniform, Vector512<double>.Zero).AsUInt64();
            if (beyond == Vector512<ulong>.Zero)
            {
                break;
            }

            most = _terms[i].Degree;
            degrees = Vector512.ConditionalSelect(beyond, Vector512.Create((ulong)most), degrees);
        }

        return degrees;
    }
}
