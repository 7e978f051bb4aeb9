using Emulation.Core;

namespace Emulation;

/// <summary>
/// What a vehicle does with warnings: it hears of each one once, through <see cref="VehiclePart.OnReception"/>, and
/// may raise its own.
/// </summary>
public abstract class Application : VehiclePart
{
    /// <summary>
    /// Generates a warning now, which is sent and scored like a planned one. A vehicle generates at most one in each
    /// microsecond, so a further one waits for the next. During a warm-up it generates none.
    /// </summary>
    /// <param name="type">Becomes <see cref="WarningMessage.Type"/>. Planned warnings have 1.</param>
    /// <param name="severity">Becomes <see cref="WarningMessage.Severity"/>.</param>
    /// <param name="details">Becomes <see cref="WarningMessage.Details"/>.</param>
    protected void Raise(ushort type = 1, byte severity = 0, ulong details = 0) => Host.Raise(type, severity, details);
}
