using System.Reflection;
using PublicApiGenerator;

namespace Design.Tests;

/// <summary>
/// A public type is a promise. Api/Approved lists today's, so that none is added by accident. Api/Released lists those
/// that users already have, and is never edited.
/// </summary>
public sealed class PublicApiTests
{
    private const string Sample = """
        namespace Roads
        {
            public class Car
            {
                public int Seats { get; }
            }
            public class Bus
            {
                public int Seats { get; }
            }
        }
        """;

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Api");

    public static TheoryData<string> Packed => [.. Libraries.Names];

    public static TheoryData<string> Released =>
        [.. Directory.GetFiles(Path.Combine(Folder, "Released")).Select(f => Path.GetFileNameWithoutExtension(f))];

    [Theory]
    [MemberData(nameof(Packed))]
    public void The_public_API_is_the_approved_one(string library)
    {
        string listing = ListingOf(library);
        string received = Path.Combine(Folder, "Received", $"{library}.txt");
        Directory.CreateDirectory(Path.GetDirectoryName(received)!);
        File.WriteAllText(received, listing);

        Assert.True(
            listing == Stored("Approved", library),
            $"The public API of {library} has changed. "
            + $"If you meant that, copy {received} to tests/Design.Tests/Api/Approved.");
    }

    [Theory]
    [MemberData(nameof(Released))]
    public void Nothing_that_was_released_is_gone(string library) =>
        Assert.Empty(Missing(Stored("Released", library), ListingOf(library)));

    // A user's subclass would no longer compile.
    [Theory]
    [MemberData(nameof(Released))]
    public void No_released_class_has_gained_an_abstract_member(string library)
    {
        string[] released = [.. QualifiedLines(Stored("Released", library))];
        IEnumerable<string> owners = Missing(ListingOf(library), Stored("Released", library))
            .Select(line => line.Split(" > "))
            .Where(path => path[^1].Contains(" abstract ") && !path[^1].Contains(" class "))
            .Select(path => string.Join(" > ", path[..^1]));

        Assert.Empty(owners.Intersect(released));
    }

    [Fact]
    public void A_member_counts_as_gone_even_if_another_type_has_one_like_it()
    {
        string withoutLast = Sample.Remove(Sample.LastIndexOf("public int", StringComparison.Ordinal));

        Assert.Equal(["namespace Roads > public class Bus > public int Seats { get; }"], Missing(Sample, withoutLast));
        Assert.Empty(Missing(withoutLast, Sample));
    }

    // A type that has moved to another library stays in its first one's listing, as long as that forwards it.
    private static string ListingOf(string library)
    {
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false, IncludeForwardedTypes = true };
        return Assembly.Load(library).GeneratePublicApi(options).ReplaceLineEndings("\n").Trim() + "\n";
    }

    private static string Stored(string kind, string library)
    {
        string file = Path.Combine(Folder, kind, $"{library}.txt");
        return File.Exists(file) ? File.ReadAllText(file).ReplaceLineEndings("\n") : "";
    }

    private static IEnumerable<string> Missing(string released, string present) =>
        QualifiedLines(released).Except(QualifiedLines(present));

    /// <summary>Each line, after the namespace and the types that it stands in.</summary>
    private static IEnumerable<string> QualifiedLines(string listing)
    {
        var scopes = new List<string>();
        string previous = "";
        foreach (string line in listing.Split('\n').Select(each => each.Trim()).Where(each => each.Length > 0))
        {
            if (line == "{")
            {
                scopes.Add(previous);
            }
            else if (line == "}")
            {
                scopes.RemoveAt(scopes.Count - 1);
            }
            else
            {
                previous = line;
                yield return string.Join(" > ", scopes.Append(line));
            }
        }
    }
}
