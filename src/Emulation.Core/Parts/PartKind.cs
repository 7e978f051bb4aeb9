namespace Emulation.Core;

internal enum PartKind
{
    Scheme,
    Application,
    Effect,
}

internal static class PartKindWords
{
    public static string Noun(this PartKind kind) => kind switch
    {
        PartKind.Scheme => "scheme",
        PartKind.Application => "application",
        _ => "propagation effect",
    };
}
