using CsCheck;

namespace Emulation;

internal static class SeededProperty
{
    /// <summary>Checks a property on a fixed series of cases. CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(this Gen<T> gen, int cases, Action<T> property, Func<T, string>? print = null)
    {
        for (uint i = 0; i < cases; i++)
        {
            gen.Sample(property, seed: new PCG(1, i).ToString(), iter: 1, threads: 1, print: print);
        }
    }
}
