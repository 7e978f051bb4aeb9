using Emulation.Core;
using Emulation.Core.Scenarios;

namespace Emulation.Orchestrator;

/// <summary>What a journal's trials are trials of.</summary>
/// <param name="WrittenBy">The build that ran the first trial.</param>
/// <param name="Image">The scenario, the road and the buildings.</param>
/// <param name="Format">The journal's format once more, since its first line has no checksum.</param>
/// <param name="ModelRevision">The <see cref="Models.Revision"/> of every trial.</param>
/// <param name="Parts">The <see cref="PartIdentity"/> of the user's parts that are in use.</param>
internal sealed record StudyRecord(string WrittenBy, StudyImage Image, int Format, int ModelRevision, string Parts)
{
    public static StudyRecord Of(Study study) =>
        new(Product.Version, StudyImage.Of(study), TrialJournal.Format, Models.Revision, PartsOf(study));

    public static string PartsOf(Study study) =>
        PartIdentity.Of(study.Scenario.Parts.OwnInUse.Select(chosen => chosen.Part));

    /// <summary>Null for a later format, which must keep the first three fields for this to be seen.</summary>
    public static StudyRecord? Decode(byte[] bytes) => BinaryFormat.Decode(bytes, reader =>
    {
        string writtenBy = reader.ReadString();
        byte[] image = reader.ReadBlock();
        if (!reader.HasMore())
        {
            return OfFormat1(writtenBy, StudyImage.Unpack(image));
        }

        int format = reader.ReadIndex();
        if (format > TrialJournal.Format)
        {
            reader.BaseStream.Seek(0, SeekOrigin.End);
            return null;
        }

        return new StudyRecord(writtenBy, StudyImage.Unpack(image), format, reader.ReadIndex(), reader.ReadString());
    });

    /// <summary>Format 1 has no second copy of the record, but the run wrote the same scenario beside it.</summary>
    /// <param name="folder">The result folder.</param>
    /// <param name="trial">One of its trials, which must have the scenario's vehicles.</param>
    public static StudyRecord FromScenarioFile(string folder, TrialResult trial)
    {
        string file = Path.Combine(folder, StudyImage.ScenarioFile);
        Study study = Study.Load(ScenarioLoader.Load(file, [], KnownParts.BuiltIn));
        if (study.Road.Count != trial.Vehicles.Length)
        {
            throw new BadInputException(
                $"{TerminalText.Safe(file)} has {study.Road.Count} vehicles, "
                + $"and the trials have {trial.Vehicles.Length}.");
        }

        return OfFormat1("0.1.0", StudyImage.Of(study));
    }

    public byte[] Encode() => BinaryFormat.Encode(writer =>
    {
        writer.Write(WrittenBy);
        writer.WriteBlock(Image.Pack());
        writer.WriteWhole(Format);
        writer.WriteWhole(ModelRevision);
        writer.Write(Parts);
    });

    private static StudyRecord OfFormat1(string writtenBy, StudyImage image) =>
        new(writtenBy, image, Format: 1, ModelRevision: 1, Parts: "");
}
