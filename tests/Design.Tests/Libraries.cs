using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Design.Tests;

/// <summary>The compiled libraries of src/, and what their types refer to.</summary>
internal static class Libraries
{
    public const string Prefix = "Emulation.";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Directory.GetFiles(AppContext.BaseDirectory, $"{Prefix}*.dll")
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Order(StringComparer.Ordinal),
    ];

    public static ModuleDefinition Read(string library)
    {
        var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        string file = Path.Combine(AppContext.BaseDirectory, $"{library}.dll");
        return ModuleDefinition.ReadModule(file, new ReaderParameters { AssemblyResolver = resolver, InMemory = true });
    }

    public static string LibraryOf(TypeReference type) =>
        type.Scope is ModuleDefinition own ? own.Assembly.Name.Name : type.Scope.Name;

    /// <summary>The code of a type's methods, lambdas and iterators.</summary>
    public static IEnumerable<Instruction> CodeOf(TypeDefinition type) => WithNested(type)
        .SelectMany(each => each.Methods)
        .Where(method => method.HasBody)
        .SelectMany(method => method.Body.Instructions);

    /// <summary>The fields and methods that a type's code uses.</summary>
    public static IEnumerable<MemberReference> MembersUsedBy(TypeDefinition type) => CodeOf(type)
        .Select(instruction => instruction.Operand)
        .OfType<MemberReference>()
        .Where(member => member is not TypeReference);

    /// <summary>The types in a type's declarations and code.</summary>
    public static IEnumerable<TypeReference> TypesUsedBy(TypeDefinition type)
    {
        var used = new List<TypeReference?>();
        foreach (TypeDefinition each in WithNested(type))
        {
            used.Add(each.BaseType);
            used.AddRange(each.Interfaces.Select(implemented => implemented.InterfaceType));
            used.AddRange(each.Fields.SelectMany(TypesIn));
            used.AddRange(each.Methods.SelectMany(TypesIn));
        }

        IEnumerable<object> operands = CodeOf(type).Select(instruction => instruction.Operand);
        used.AddRange(operands.OfType<MemberReference>().SelectMany(TypesIn));
        return used.OfType<TypeReference>().SelectMany(WithArguments).Where(each => !each.IsGenericParameter);
    }

    private static IEnumerable<TypeDefinition> WithNested(TypeDefinition type) =>
        type.NestedTypes.SelectMany(WithNested).Prepend(type);

    private static IEnumerable<TypeReference> TypesIn(MemberReference member) => member switch
    {
        TypeReference type => [type],
        FieldReference field => [field.DeclaringType, field.FieldType],
        GenericInstanceMethod method => [.. TypesIn(method.ElementMethod), .. method.GenericArguments],
        MethodReference method =>
            [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(each => each.ParameterType)],
        _ => [],
    };

    private static IEnumerable<TypeReference> WithArguments(TypeReference type) => type switch
    {
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(WithArguments)],
        TypeSpecification arrayOrReference => WithArguments(arrayOrReference.ElementType),
        _ => [type],
    };
}
