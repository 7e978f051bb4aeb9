namespace Emulation.Radio;

/// <summary>What <c>v2xemu calibrate</c> measured of the modem under more than white noise.</summary>
/// <param name="Finding">Finding a preamble, against the power that matches it over all the rest.</param>
/// <param name="WideOrdinaryWeight">The white noise that harms as much as a frame of unit power, at 40 MHz.</param>
/// <param name="LeakageWeight">The same for what a wandering phase leaks between subcarriers.</param>
/// <param name="NotchScale">How much better the code bridges notches than its Chernoff bound says.</param>
/// <param name="EchoResidueDb">What cancellation leaves of a path, by <see cref="ReplicaResidue.BinOf"/>.</param>
internal sealed record ModemFigures(
    Curve Finding, double WideOrdinaryWeight, double LeakageWeight, double NotchScale, double[] EchoResidueDb);
