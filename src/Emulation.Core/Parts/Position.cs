namespace Emulation;

/// <summary>A place and a velocity on the map.</summary>
public readonly record struct Position
{
    /// <summary>Metres east.</summary>
    public double XM { get; init; }

    /// <summary>Metres north.</summary>
    public double YM { get; init; }

    /// <summary>Metres a second towards the east.</summary>
    public double VxMps { get; init; }

    /// <summary>Metres a second towards the north.</summary>
    public double VyMps { get; init; }
}
