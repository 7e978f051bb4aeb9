using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class PartIdentityTests
{
    [Theory]
    [InlineData("", "chain 1\n", "lacks the part 'chain'")]
    [InlineData("chain 2\n", "chain 1\n", "has the part 'chain' from other code")]
    [InlineData("chain 1\nmy rain 1\n", "chain 1\n", "has a further part 'my rain'")]
    public void A_difference_is_named(string has, string needs, string difference) =>
        Assert.StartsWith(difference, Assert.Single(PartIdentity.Differences(has, needs)), StringComparison.Ordinal);

    [Fact]
    public void A_parts_code_includes_the_libraries_that_it_uses_but_not_the_emulator_or_the_runtime()
    {
        string?[] names =
            [.. UserCode.Behind(typeof(PartIdentityTests).Assembly).Select(assembly => assembly.GetName().Name)];

        Assert.Contains("xunit.assert", names);
        Assert.DoesNotContain("Emulation.Core", names);
        Assert.DoesNotContain("System.Linq", names);
    }
}
