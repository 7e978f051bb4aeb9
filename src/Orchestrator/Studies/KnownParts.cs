using Emulation.Core;
using Emulation.Schemes;

namespace Emulation.Orchestrator;

/// <summary>Puts a program's parts together.</summary>
internal static class KnownParts
{
    private static readonly Lazy<PartSet> Plain = new(() => With([]));

    /// <summary>Those of the plain tool.</summary>
    public static PartSet BuiltIn => Plain.Value;

    public static PartSet With(IEnumerable<Part> own) => new(BuiltInSchemes.All, own);
}
