using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>
/// Names users' parts together with their code, as lines such as <c>chain 1f0c9a7e</c>. Trials of different code must
/// not be mixed, whether they come from another host or from before a resume.
/// </summary>
internal static class PartIdentity
{
    private static readonly ConcurrentDictionary<Assembly, uint> Hashes = new();

    public static string Of(IEnumerable<Part> parts) =>
        string.Concat(
            parts.Select(part => $"{part.Name.ReplaceLineEndings(" ")} {Hashes.GetOrAdd(part.Code, HashOf):x8}\n")
                .Order(StringComparer.Ordinal));

    /// <summary>How one set of parts falls short of another, as clauses that follow a subject.</summary>
    public static IEnumerable<string> Differences(string has, string needs)
    {
        Dictionary<string, string> present = Parse(has);
        Dictionary<string, string> needed = Parse(needs);
        foreach ((string name, string code) in needed)
        {
            if (!present.TryGetValue(name, out string? other))
            {
                yield return $"lacks the part {TerminalText.Quote(name)}";
            }
            else if (other != code)
            {
                yield return $"has the part {TerminalText.Quote(name)} from other code, or from a Debug build against "
                    + "a Release one";
            }
        }

        foreach (string name in present.Keys.Except(needed.Keys))
        {
            yield return $"has a further part {TerminalText.Quote(name)}";
        }
    }

    private static Dictionary<string, string> Parse(string identity)
    {
        var codes = new Dictionary<string, string>();
        foreach (string line in identity.Split('\n').Where(line => line.Contains(' ')))
        {
            int space = line.LastIndexOf(' ');
            codes[line[..space]] = line[(space + 1)..];
        }

        return codes;
    }

    private static uint HashOf(Assembly first)
    {
        var hash = new XxHash32();
        foreach (Assembly assembly in UserCode.Behind(first))
        {
            Add(assembly, hash);
        }

        return hash.GetCurrentHashAsUInt32();
    }

    // Only what the code does counts. The file as a whole also holds the folder in which it was built.
    private static void Add(Assembly assembly, XxHash32 hash)
    {
        if (assembly.Location.Length == 0)
        {
            hash.Append(assembly.ManifestModule.ModuleVersionId.ToByteArray());
            return;
        }

        using var file = new PEReader(File.OpenRead(assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        foreach (MethodDefinition method in metadata.MethodDefinitions.Select(metadata.GetMethodDefinition))
        {
            if (method.RelativeVirtualAddress != 0)
            {
                hash.Append(file.GetMethodBody(method.RelativeVirtualAddress).GetILContent().AsSpan());
            }
        }

        foreach (string text in TextsOf(metadata))
        {
            hash.Append(Encoding.UTF8.GetBytes(text));
        }
    }

    // Instructions refer to these by number. The compiler names the field of a constant table after its content.
    private static IEnumerable<string> TextsOf(MetadataReader metadata)
    {
        foreach (MemberReference member in metadata.MemberReferences.Select(metadata.GetMemberReference))
        {
            yield return metadata.GetString(member.Name);
        }

        foreach (FieldDefinition field in metadata.FieldDefinitions.Select(metadata.GetFieldDefinition))
        {
            yield return metadata.GetString(field.Name);
        }

        UserStringHandle text = metadata.GetNextHandle(default(UserStringHandle));
        for (; !text.IsNil; text = metadata.GetNextHandle(text))
        {
            yield return metadata.GetUserString(text);
        }
    }
}
