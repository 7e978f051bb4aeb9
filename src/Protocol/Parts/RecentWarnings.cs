using Emulation.Core;

namespace Emulation.Protocol;

/// <summary>
/// The warnings that a vehicle has generated or received lately. A forwarded copy is the same warning.
/// </summary>
internal sealed class RecentWarnings
{
    // Twice the longest deadline that a scenario may have.
    private const long KeptNs = 2_000_000_000;

    // Most vehicles never need these.
    private HashSet<WarningMessage>? _contents;
    private Queue<(long AtNs, WarningMessage Content)>? _inOrder;

    /// <summary>Returns whether the warning is new.</summary>
    public bool Add(in WarningMessage warning, long nowNs)
    {
        _contents ??= [];
        _inOrder ??= [];
        while (_inOrder.TryPeek(out (long AtNs, WarningMessage Content) oldest) && oldest.AtNs < nowNs - KeptNs)
        {
            _contents.Remove(_inOrder.Dequeue().Content);
        }

        WarningMessage content = ForwardedCopy.Content(warning);
        if (!_contents.Add(content))
        {
            return false;
        }

        _inOrder.Enqueue((nowNs, content));
        return true;
    }

    public bool Contains(in WarningMessage warning) => _contents?.Contains(ForwardedCopy.Content(warning)) == true;
}
