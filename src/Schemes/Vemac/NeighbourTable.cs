using System.Buffers.Binary;

namespace Emulation.Schemes;

/// <summary>A VeMAC header: for each slot, the id of the neighbour heard there in the last frame, or 0.</summary>
internal static class NeighbourTable
{
    public const ushort Nobody = 0;

    public static int BytesFor(int slots) => sizeof(ushort) * slots;

    public static ushort IdOf(int vehicle) => (ushort)((vehicle % ushort.MaxValue) + 1);

    public static ushort Read(ReadOnlySpan<byte> table, int slot) =>
        BinaryPrimitives.ReadUInt16LittleEndian(table[(sizeof(ushort) * slot)..]);

    public static void Write(Span<byte> table, int slot, ushort id) =>
        BinaryPrimitives.WriteUInt16LittleEndian(table[(sizeof(ushort) * slot)..], id);

    public static bool Lists(ReadOnlySpan<byte> table, ushort id)
    {
        for (int slot = 0; BytesFor(slot) < table.Length; slot++)
        {
            if (Read(table, slot) == id)
            {
                return true;
            }
        }

        return false;
    }
}
