using Mono.Cecil;

namespace Design.Tests;

/// <summary>Each rule must pass the libraries, and catch the code of Offenders.cs.</summary>
public sealed class DesignRuleTests
{
    private static readonly ModuleDefinition Tests = Libraries.Read("Design.Tests");
    private static readonly Dictionary<string, ModuleDefinition> Modules =
        Libraries.Names.ToDictionary(name => name, Libraries.Read);

    public static TheoryData<string> Packed => [.. Libraries.Names];

    private static IEnumerable<TypeDefinition> Offenders =>
        Tests.Types.Where(type => type.Namespace == "Design.Tests.Offenders");

    private static IEnumerable<TypeDefinition> CodeForAnyScheme => TypesOf(
        "Protocol", "Radio", "World", "Vehicles", "Channels", "Orchestrator", "Reporting", "Studies", "TestKit");

    [Theory]
    [MemberData(nameof(Packed))]
    public void A_library_uses_only_the_layers_below_it(string library) =>
        Assert.Empty(DesignRules.ForbiddenLibraries(library, Modules[library]));

    [Theory]
    [InlineData("Emulation.Protocol", "World")]
    [InlineData("Emulation.Vehicles", "World")]
    [InlineData("Emulation.Radio", "World")]
    [InlineData("Emulation.Reporting", "Studies")]
    [InlineData("Emulation.Schemes", "Orchestrator")]
    public void The_layers_forbid(string library, string used) =>
        Assert.Contains(used, DesignRules.ForbiddenLibraries(library, Tests));

    [Fact]
    public void Only_the_registration_uses_the_built_in_schemes()
    {
        IEnumerable<TypeDefinition> others = Modules
            .Where(library => library.Key != "Emulation.Schemes")
            .SelectMany(library => library.Value.Types);

        Assert.Equal(["KnownParts"], DesignRules.UsersOfSchemes(others));
        Assert.Equal(["UsesASchemeInALambda"], DesignRules.UsersOfSchemes(Offenders));
    }

    [Fact]
    public void The_built_in_schemes_see_no_internals()
    {
        Assert.DoesNotContain(Modules.Values, DesignRules.ShowsInternalsToSchemes);
        Assert.True(DesignRules.ShowsInternalsToSchemes(Tests));
    }

    [Fact]
    public void The_papers_protocol_uses_only_what_is_public()
    {
        TypeDefinition protocol = TypesOf("Core").Single(type => type.Name == "InterruptAndAccess");
        TypeDefinition offender = Offenders.Single(type => type.Name == "UsesInternals");

        Assert.Empty(DesignRules.InternalsUsedBy(protocol));
        Assert.Equal(["TrialPlan", "get_Heartbeat"], DesignRules.InternalsUsedBy(offender));
    }

    [Fact]
    public void A_receiver_knows_no_ground_truth()
    {
        Assert.Empty(DesignRules.GroundTruthUsedBy(TypesOf("Radio")));
        Assert.Contains("TrialPlan", DesignRules.GroundTruthUsedBy(Offenders));
    }

    [Fact]
    public void Forwarding_knows_nobodys_place()
    {
        static bool UsesTheFleet(TypeDefinition type) => Libraries.TypesUsedBy(type).Any(used => used.Name == "IFleet");

        Assert.False(UsesTheFleet(TypesOf("Protocol").Single(type => type.Name == "Forwarder")));
        Assert.Contains(TypesOf("Protocol"), UsesTheFleet);
    }

    [Fact]
    public void No_channel_orchestration_or_reporting_code_names_a_scheme()
    {
        // These redraw the paper's figures and quote its words. They report no run.
        string[] aboutThePaper = ["AccessSections", "ImpairmentSections", "Reproduction"];

        Assert.Empty(DesignRules.NamersOfSchemes(CodeForAnyScheme).Except(aboutThePaper));
        Assert.Equal(["NamesAScheme"], DesignRules.NamersOfSchemes(Offenders));
    }

    [Fact]
    public void No_channel_orchestration_or_reporting_code_asks_which_scheme_is_running()
    {
        Assert.Empty(DesignRules.AskersForTheScheme(CodeForAnyScheme));
        Assert.Equal(["ComparesTheScheme", "MatchesTheScheme"], DesignRules.AskersForTheScheme(Offenders).Order());
    }

    private static IEnumerable<TypeDefinition> TypesOf(params string[] libraries) =>
        libraries.SelectMany(library => Modules[Libraries.Prefix + library].Types);
}
