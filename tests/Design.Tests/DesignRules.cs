using System.Runtime.CompilerServices;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Design.Tests;

/// <summary>Who may use whom. Each rule lists its breaches.</summary>
internal static class DesignRules
{
    private const string Schemes = "Emulation.Schemes";

    private static readonly string[] Emulator = ["Core", "Radio", "Protocol", "World", "Vehicles", "Channels"];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Core"] = [],
        ["Radio"] = ["Core"],
        ["Protocol"] = ["Core"],
        ["World"] = ["Core"],
        ["Schemes"] = ["Core"],
        ["Analysis"] = ["Core", "Radio", "Protocol"],
        ["Vehicles"] = ["Core", "Radio", "Protocol"],
        ["Channels"] = ["Core", "Radio", "Protocol", "World"],
        ["Orchestrator"] = [.. Emulator, "Schemes"],
        ["TestKit"] = [.. Emulator, "Orchestrator"],
        ["Reporting"] = [.. Emulator, "Orchestrator", "Analysis"],
        ["Studies"] = [.. Emulator, "Orchestrator", "Analysis", "Reporting"],
        ["CommandLine"] = [.. Emulator, "Orchestrator", "Analysis", "Reporting", "Studies"],
    };

    // Samples, what a receiver makes of them, and its own settings. Nothing here says who sent what, or from where.
    private static readonly string[] KnownToReceivers =
    [
        "Iq", "SampleSpan", "IAntenna",
        "InterruptKind", "Detection", "WarningMessage", "DecodedWarning", "Cancellation",
        "Scenario", "RadioSpec", "InterruptSpec", "InterruptBand", "DetectorKind", "RandomStream", "Units",
    ];

    // The methods by which a text gets into a sentence or into JSON.
    private static readonly string[] Printers = ["Concat", "AppendFormatted", "Safe", "Quote", "op_Implicit"];

    /// <summary>The libraries that some code uses, and that the layer of <paramref name="library"/> may not.</summary>
    public static IEnumerable<string> ForbiddenLibraries(string library, ModuleDefinition code) =>
        code.AssemblyReferences
            .Where(used => used.Name.StartsWith(Libraries.Prefix, StringComparison.Ordinal))
            .Select(used => used.Name[Libraries.Prefix.Length..])
            .Except(MayUse[library[Libraries.Prefix.Length..]]);

    public static IEnumerable<string> UsersOfSchemes(IEnumerable<TypeDefinition> types) => types
        .Where(type => Libraries.TypesUsedBy(type).Any(used => Libraries.LibraryOf(used) == Schemes))
        .Select(type => type.Name);

    public static bool ShowsInternalsToSchemes(ModuleDefinition code) => code.Assembly.CustomAttributes
        .Where(attribute => attribute.AttributeType.Name == nameof(InternalsVisibleToAttribute))
        .Any(attribute => ((string)attribute.ConstructorArguments[0].Value).Split(',')[0] == Schemes);

    /// <summary>The types and members that a type uses, and that a user's own code could not.</summary>
    public static IEnumerable<string> InternalsUsedBy(TypeDefinition type)
    {
        IEnumerable<MemberReference> types = Libraries.TypesUsedBy(type).Where(IsAnothers);
        IEnumerable<MemberReference> members = Libraries.MembersUsedBy(type)
            .Where(member => IsAnothers(member.DeclaringType));
        return types.Concat(members).Where(used => !IsOpenToUsers(used.Resolve())).Select(used => used.Name).Distinct();

        bool IsAnothers(TypeReference used) =>
            Libraries.LibraryOf(used).StartsWith(Libraries.Prefix, StringComparison.Ordinal)
            && used.FullName.Split('/')[0] != type.FullName;
    }

    public static IEnumerable<string> GroundTruthUsedBy(IEnumerable<TypeDefinition> types) => types
        .SelectMany(Libraries.TypesUsedBy)
        .Where(used => Libraries.LibraryOf(used) == "Emulation.Core")
        .Select(used => used.Name)
        .Except(KnownToReceivers);

    public static IEnumerable<string> NamersOfSchemes(IEnumerable<TypeDefinition> types)
    {
        string[] names = KnownParts.BuiltIn.NamesOf(PartKind.Scheme);
        return types.Where(type => Libraries.CodeOf(type).Any(NamesOne)).Select(type => type.Name);

        bool NamesOne(Instruction instruction) =>
            instruction.Operand is string text
            && names.Any(name => text.Contains(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The types that read <c>access.scheme</c> for anything but to print it at once.</summary>
    public static IEnumerable<string> AskersForTheScheme(IEnumerable<TypeDefinition> types) => types
        .Where(type => Libraries.CodeOf(type).Where(ReadsTheScheme).Any(read => !IsPrinted(read)))
        .Select(type => type.Name);

    private static bool ReadsTheScheme(Instruction instruction) => instruction.Operand is MethodReference
    {
        Name: $"get_{nameof(AccessSpec.Scheme)}",
        DeclaringType.Name: nameof(AccessSpec),
    };

    private static bool IsPrinted(Instruction read)
    {
        Instruction next = read.Next;
        while (next.OpCode == OpCodes.Ldstr)
        {
            next = next.Next;
        }

        return next.Operand is MethodReference method && Printers.Contains(method.Name);
    }

    private static bool IsOpenToUsers(IMemberDefinition member) => member switch
    {
        TypeDefinition { IsNested: true } type => type.IsNestedPublic && IsOpenToUsers(type.DeclaringType),
        TypeDefinition type => type.IsPublic,
        MethodDefinition method => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly,
        FieldDefinition field => field.IsPublic || field.IsFamily || field.IsFamilyOrAssembly,
        _ => false,
    };
}
