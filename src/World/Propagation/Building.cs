namespace Emulation.World;

/// <summary>A building's outline. The last corner joins the first.</summary>
internal sealed record Building(double[] XM, double[] YM);
