namespace Emulation;

/// <summary>A place and a velocity on the map.</summary>
/// <param name="XM">Metres east.</param>
/// <param name="YM">Metres north.</param>
/// <param name="VxMps">Metres a second towards the east.</param>
/// <param name="VyMps">Metres a second towards the north.</param>
public readonly record struct Position(double XM, double YM, double VxMps, double VyMps);
