namespace Emulation.World;

internal enum OutlineKind
{
    /// <summary>Its last corner joins its first.</summary>
    Area,

    /// <summary>It encloses something only if its ends meet each other or those of other lines.</summary>
    Line,

    /// <summary>It has no walls.</summary>
    Roof,
}

/// <summary>A building's polygon as the file has it.</summary>
internal sealed record Outline(Building Corners, OutlineKind Kind, bool InDegrees, long Line);
