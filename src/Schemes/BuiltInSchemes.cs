namespace Emulation.Schemes;

/// <summary>The schemes that every program has. A new one needs a folder beside this file, and a line here.</summary>
internal static class BuiltInSchemes
{
    public static IReadOnlyList<Part> All { get; } =
    [
        CodedAloha.Part,
        MultiReplica.Part,
        Dot11p.Part,
        Dot11bd.Part,
        LteV2x.Part,
        NrV2x.Part,
        Vemac.Part,
    ];
}
