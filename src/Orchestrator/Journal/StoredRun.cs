using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>A result folder, read back. It needs none of the files that its scenario names, and the run may be unfinished.</summary>
internal sealed class StoredRun : IDisposable
{
    private readonly string _folder;
    private readonly TrialJournal _journal;

    private StoredRun(string folder, TrialJournal journal, Study study) => (_folder, _journal, Study) = (folder, journal, study);

    public Study Study { get; }

    /// <summary>That of the models that ran its trials.</summary>
    public int ModelRevision => _journal.Stored!.ModelRevision;

    /// <summary>The likeliest reason why a replay would not give the stored result, as a sentence.</summary>
    public string WhyReplaysDiffer
    {
        get
        {
            StudyRecord stored = _journal.Stored!;
            if (stored.ModelRevision != Models.Revision)
            {
                return $"The run was made with model revision {stored.ModelRevision}. This v2xemu has revision "
                    + $"{Models.Revision}, in which models are corrected, so run the study again for current figures.";
            }

            return PartIdentity.Differences(StudyRecord.PartsOf(Study), stored.Parts).FirstOrDefault() is { } difference
                ? $"This program {difference}."
                : "The run was probably made on a processor that rounds differently.";
        }
    }

    /// <summary>The numbers of the finished trials, in no order.</summary>
    public IReadOnlyCollection<int> Trials => _journal.Trials;

    public static StoredRun Open(string folder, PartSet parts)
    {
        string name = TerminalText.Safe(folder);
        if (!TrialJournal.ExistsIn(folder))
        {
            throw new BadInputException(
                !Directory.Exists(folder) ? $"{name}: there is no such folder."
                : Directory.Exists(Path.Combine(folder, "points")) ? $"{name} holds a sweep. Name one of its points, such as {Path.Combine(name, "points", "0001")}."
                : $"{name} is not a result folder: it has no {TrialJournal.FileName}.");
        }

        TrialJournal journal = TrialJournal.OpenToRead(folder);
        try
        {
            StudyRecord stored = journal.Stored
                ?? throw new BadInputException($"{name}: the run stopped before it had stored its scenario.");
            return new(folder, journal, stored.Image.ToStudy(parts));
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>A trial as it was stored, or null if it has not finished.</summary>
    public TrialResult? Find(int trial) => _journal.Contains(trial) ? _journal.Read(trial) : null;

    /// <summary>As <see cref="Find"/>, for a number that the user typed.</summary>
    public TrialResult Read(int trial) => Find(trial) ?? throw new BadInputException(trial >= 0 && trial < Study.Scenario.Trials
        ? $"{TerminalText.Safe(_folder)}: trial {trial} has not finished. Finish the run with --resume."
        : $"{TerminalText.Safe(_folder)} has no trial {trial}. Its trials are numbered from 0 to {Study.Scenario.Trials - 1}.");

    public void Dispose() => _journal.Dispose();
}
