using System.Numerics;

namespace Emulation.World;

/// <summary>
/// A zone of the UTM projection of WGS 84, which is the one SUMO gives imported maps. Krüger's series to third order
/// in the flattening, good to a millimetre.
/// </summary>
internal readonly record struct UtmZone(int Number, bool South)
{
    private const double Flattening = 1 / 298.257223563;
    private const double N = Flattening / (2 - Flattening);
    private const double N2 = N * N;
    private const double N3 = N2 * N;
    private const double ScaledRadiusM = 0.9996 * 6_378_137 / (1 + N) * (1 + (N2 / 4) + (N2 * N2 / 64));
    private const double FalseEastingM = 500_000;

    private double MeridianDeg => (6 * Number) - 183;

    private double FalseNorthingM => South ? 10_000_000 : 0;

    public static bool AreDegrees(double longitude, double latitude) => Math.Abs(longitude) <= 180 && Math.Abs(latitude) <= 90;

    public static UtmZone Around(double longitudeDeg, double latitudeDeg) =>
        new(Math.Min(60, (int)((longitudeDeg + 180) / 6) + 1), latitudeDeg < 0);

    public (double XM, double YM) Project(double longitudeDeg, double latitudeDeg)
    {
        double eccentricity = 2 * Math.Sqrt(N) / (1 + N);
        double sinLatitude = double.SinPi(latitudeDeg / 180);
        (double sin, double cos) = double.SinCosPi((longitudeDeg - MeridianDeg) / 180);
        double conformal = Math.Sinh(Math.Atanh(sinLatitude) - (eccentricity * Math.Atanh(eccentricity * sinLatitude)));
        Complex z = new(Math.Atan2(conformal, cos), Math.Atanh(sin / double.Hypot(1, conformal)));
        z += Series(z, (N / 2) - (2 * N2 / 3) + (5 * N3 / 16), (13 * N2 / 48) - (3 * N3 / 5), 61 * N3 / 240);
        return (FalseEastingM + (ScaledRadiusM * z.Imaginary), FalseNorthingM + (ScaledRadiusM * z.Real));
    }

    public (double LongitudeDeg, double LatitudeDeg) Unproject(double xM, double yM)
    {
        Complex z = new Complex(yM - FalseNorthingM, xM - FalseEastingM) / ScaledRadiusM;
        z -= Series(z, (N / 2) - (2 * N2 / 3) + (37 * N3 / 96), (N2 / 48) + (N3 / 15), 17 * N3 / 480);
        double conformal = Math.Asin(Math.Sin(z.Real) / Math.Cosh(z.Imaginary));
        double latitude = conformal + Series(conformal, (2 * N) - (2 * N2 / 3) - (2 * N3), (7 * N2 / 3) - (8 * N3 / 5), 56 * N3 / 15).Real;
        return (MeridianDeg + double.RadiansToDegrees(Math.Atan2(Math.Sinh(z.Imaginary), Math.Cos(z.Real))), double.RadiansToDegrees(latitude));
    }

    private static Complex Series(Complex z, double first, double second, double third) =>
        (first * Complex.Sin(2 * z)) + (second * Complex.Sin(4 * z)) + (third * Complex.Sin(6 * z));
}
