namespace Emulation.Core;

/// <summary>
/// A trial's warnings so far: the planned ones, and then those that applications raised. The clock announces raised
/// warnings to everyone in one order, so an index means the same in every book.
/// </summary>
internal sealed class WarningBook(TrialPlan plan)
{
    private readonly List<PlannedWarning> _raised = [];
    private readonly Dictionary<(uint Sender, uint TimeUs), int> _raisedIndex = [];

    public int Count => plan.Warnings.Count + _raised.Count;

    public PlannedWarning this[int index] =>
        index < plan.Warnings.Count ? plan.Warnings[index] : _raised[index - plan.Warnings.Count];

    /// <summary>Returns the warning's index.</summary>
    public int Add(PlannedWarning raised)
    {
        _raisedIndex[((uint)raised.Sender, raised.TimeUs)] = Count;
        _raised.Add(raised);
        return Count - 1;
    }

    /// <summary>The index of the warning that a message claims to be, or −1.</summary>
    public int IndexOf(in WarningMessage message) =>
        _raisedIndex.TryGetValue((message.SenderId, message.TimeUs), out int index) ? index : plan.IndexOf(message);

    /// <summary>A raised warning may be due after the trial has ended. Nobody can say then whether it would have arrived.</summary>
    public bool IsScored(int index) => index < plan.Warnings.Count || plan.HasTimeFor(this[index].AtNs);
}
