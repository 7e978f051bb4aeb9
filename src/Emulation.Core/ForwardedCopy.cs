namespace Emulation.Core;

/// <summary>
/// A warning as another vehicle passes it on. It keeps the id, the time and the application's bytes. Its degree is 0,
/// which no sender uses, and it has a nonce of its own, so that receivers decode and cancel each copy by itself.
/// </summary>
internal static class ForwardedCopy
{
    public static WarningMessage Of(in WarningMessage warning, uint nonce) =>
        warning with { Degree = 0, Nonce = nonce };

    public static bool IsOne(in WarningMessage message) => message.Degree == 0;

    /// <summary>What a warning and all its copies have in common.</summary>
    public static WarningMessage Content(in WarningMessage message) => Of(message, nonce: 0);
}
