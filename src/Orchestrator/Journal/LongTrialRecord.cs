namespace Emulation.Orchestrator;

/// <summary>
/// A trial of several stretches. The later ones are records of their own, which come before this one.
/// </summary>
/// <param name="Trial">Its number.</param>
/// <param name="Stretches">The offsets of those records in the file.</param>
/// <param name="Packed">The rest of its result.</param>
internal sealed record LongTrialRecord(int Trial, long[] Stretches, byte[] Packed)
{
    public static LongTrialRecord Decode(byte[] bytes) => BinaryFormat.Decode(bytes, reader =>
        new LongTrialRecord(reader.ReadIndex(), reader.ReadList(reader.ReadWhole), reader.ReadBlock()));

    public byte[] Encode() => BinaryFormat.Encode(writer =>
    {
        writer.WriteWhole(Trial);
        writer.WriteList(Stretches, writer.WriteWhole);
        writer.WriteBlock(Packed);
    });
}
