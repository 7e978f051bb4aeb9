using System.Numerics;
using Emulation.Core;
using Emulation.Radio;

namespace Emulation.Analysis.Detecting;

/// <summary>An interrupt scaled to unit energy, onto which samples can be projected. Unit noise projects to CN(0, 1).</summary>
internal sealed class Template
{
    private readonly InterruptSignal _signal;
    private readonly InterruptArrival _arrival;
    private readonly IqBuffer _scratch;

    public Template(InterruptSignal signal, InterruptKind kind, double offsetHz = 0)
    {
        _signal = signal;
        Samples = new(signal.Samples);
        _arrival = new InterruptArrival(kind, 0, 1 / Math.Sqrt(signal.Samples), offsetHz);
        new InterruptMix(signal, [_arrival]).AddTo(0, Samples.All);
        _scratch = new(signal.Samples + IAntenna.Alignment);
    }

    public IqBuffer Samples { get; }

    /// <summary>The last sample at or before <paramref name="sample"/> at which a read may start.</summary>
    public static long Aligned(long sample) => sample & -IAntenna.Alignment;

    /// <summary>Makes it a weighted sum of delayed interrupts, with the same energy in each of its blocks.</summary>
    public void Reshape(IEnumerable<(double DelaySamples, double Weight)> parts)
    {
        var mix = new InterruptMix(_signal);
        foreach ((double delaySamples, double weight) in parts.Where(part => part.Weight != 0))
        {
            mix.Add(_arrival with { StartSample = delaySamples, Gain = weight });
        }

        _scratch.All.Clear();
        mix.AddTo(0, _scratch.All);
        Samples.All.Clear();
        for (int first = 0; first < _signal.Samples; first += _signal.N)
        {
            Iq block = _scratch.Slice(first, _signal.N);
            IqMath.AddScaled(block, 1 / Math.Sqrt(IqMath.Energy(block) * _signal.Q), Samples.Slice(first, _signal.N));
        }
    }

    /// <summary>Projects a signal alone, with the template starting at <paramref name="start"/>.</summary>
    public Complex Project(Signal signal, long start)
    {
        _scratch.All.Clear();
        signal.AddTo(Aligned(start), _scratch.All);
        return IqMath.Correlate(_scratch.Slice((int)(start - Aligned(start)), _signal.Samples), Samples.All);
    }

    /// <summary>Projects what an antenna hears onto each of the Q blocks, each scaled to unit energy.</summary>
    public Complex[] ProjectBlocks(IAntenna antenna, long start)
    {
        antenna.Read(Aligned(start), _scratch.All);
        int n = _signal.N, lead = (int)(start - Aligned(start));
        var blocks = new Complex[_signal.Q];
        for (int q = 0; q < blocks.Length; q++)
        {
            blocks[q] = Math.Sqrt(blocks.Length) * IqMath.Correlate(_scratch.Slice(lead + (q * n), n), Samples.Slice(q * n, n));
        }

        return blocks;
    }

    /// <summary>The signal whose blocks project to <paramref name="blocks"/>. It lasts until this template is next used.</summary>
    public Signal FromBlocks(Complex[] blocks, long start)
    {
        int n = _signal.N, lead = (int)(start - Aligned(start));
        _scratch.All.Clear();
        for (int q = 0; q < blocks.Length; q++)
        {
            IqMath.AddScaled(Samples.Slice(q * n, n), Math.Sqrt(blocks.Length) * blocks[q], _scratch.Slice(lead + (q * n), n));
        }

        return new Rendered(_scratch, Aligned(start));
    }

    private sealed class Rendered(IqBuffer stored, long origin) : Signal(new(origin, origin + stored.Length))
    {
        public override void AddTo(long first, Iq samples)
        {
            (int from, int to) = Within(Extent, first, samples);
            IqMath.AddScaled(stored.Slice((int)(first + from - Extent.First), to - from), 1, samples.Slice(from, to - from));
        }
    }
}
