using MathNet.Numerics.Distributions;

namespace Emulation.Core;

internal static class Student
{
    // Past this the quantile changes by less than 0.01%, and the library's inverse grows slow.
    private const long MostFreedom = 20_000;

    /// <summary>The half-width of a 95% interval, in standard errors.</summary>
    public static double Quantile975(long degreesOfFreedom) =>
        StudentT.InvCDF(0, 1, Math.Min(degreesOfFreedom, MostFreedom), 0.975);
}
