using Emulation.Core.Scenarios.Input;

namespace Emulation.Core.Scenarios;

/// <summary>Reads and validates scenarios. One <see cref="BadInputException"/> lists all that is wrong.</summary>
internal static class ScenarioLoader
{
    /// <param name="fileOrExample">A file, or else a built-in example. Null is the default example.</param>
    /// <param name="sets">Overrides as KEY=VALUE, applied in order.</param>
    /// <param name="parts">The parts that it may name.</param>
    public static LoadedScenario Load(string? fileOrExample, IReadOnlyList<string> sets, PartSet parts)
    {
        if (File.Exists(fileOrExample))
        {
            Source file = FileSource(fileOrExample);
            return Read(
                ScenarioFile.Read(fileOrExample, file), file, NameOf(fileOrExample), sets, parts, checkFiles: true);
        }

        string example = BuiltInExamples.Find(fileOrExample ?? BuiltInExamples.Default) ?? throw new BadInputException(
            $"{TerminalText.Safe(fileOrExample!)}: {(Directory.Exists(fileOrExample) ? "this is a folder, not a scenario file" : "there is no such file")}. "
            + $"Built-in examples: {string.Join(", ", BuiltInExamples.Names)}.");
        return Read(
            BuiltInExamples.Text(example),
            new Source(example, BuiltInExamples.Unpack),
            example,
            sets,
            parts,
            checkFiles: true);
    }

    /// <summary>Reads text as if it were the file <paramref name="sourceName"/>, whose folder relative paths start from.</summary>
    public static LoadedScenario Parse(string yaml, string sourceName, IReadOnlyList<string> sets, PartSet parts) =>
        Read(yaml, FileSource(sourceName), NameOf(sourceName), sets, parts, checkFiles: true);

    /// <summary>As <see cref="Parse"/>, where the files that the scenario names need not exist: on a worker, or in an old result.</summary>
    public static LoadedScenario ParseWithoutFiles(
        string yaml, string sourceName, IReadOnlyList<string> sets, PartSet parts) =>
        Read(yaml, FileSource(sourceName), NameOf(sourceName), sets, parts, checkFiles: false);

    private static Source FileSource(string file) =>
        new(file, path => Path.GetFullPath(Path.Combine(Path.GetDirectoryName(file) ?? "", path)));

    private static string NameOf(string file)
    {
        string name = string.Concat(Path.GetFileNameWithoutExtension(file).Take(100)
            .Select(c => char.IsLetterOrDigit(c) || c is '.' or '_' ? c : '-')).Trim('.', '-');
        return name.Length > 0 ? name : "scenario";
    }

    private static LoadedScenario Read(
        string yaml, Source source, string name, IReadOnlyList<string> sets, PartSet parts, bool checkFiles)
    {
        var problems = new Problems();
        Node root = YamlReader.Read(yaml, source);
        foreach (string set in sets)
        {
            try
            {
                root = Override.Apply(root, set, parts.Keys);
            }
            catch (BadInputException refusal)
            {
                problems.Add(refusal);
            }
        }

        var document = new Document(source, root);
        CheckVersion(document);
        var settings = new SettingsStore(parts);
        var binder = new SectionBinder(problems, new ValueBinder(problems, parts, checkFiles), parts.Keys, settings);
        Scenario scenario = Complete((Scenario)binder.Bind(root, typeof(Scenario), ""), document);
        scenario = scenario with { Parts = new(parts, settings, scenario) };
        Check(scenario, document, problems);
        problems.ThrowIfAny();
        return new LoadedScenario(WithRepeatsListed(scenario), name, document);
    }

    /// <summary>The repeats go last, so that each item keeps the place by which a message finds its line.</summary>
    private static Scenario WithRepeatsListed(Scenario scenario) => scenario with
    {
        Emergencies =
        [
            .. scenario.Emergencies.Select(emergency => emergency.Happenings().First()),
            .. scenario.Emergencies.SelectMany(emergency => emergency.Happenings().Skip(1)),
        ],
    };

    private static void Check(Scenario scenario, Document document, Problems problems)
    {
        var partRules = new PartRules(scenario, document, problems);
        var faultRules = new FaultRules(scenario, document, problems);
        new ScenarioRules(scenario, document, problems).Check();
        faultRules.Check();
        if (partRules.Check())
        {
            partRules.CheckTraits();
            faultRules.CheckMeanings();
        }
    }

    /// <summary>A newer format's keys would all be reported as unknown, which hides the real cause.</summary>
    private static void CheckVersion(Document document)
    {
        if (document.Find("version") is Scalar version && Numbers.Real(version.Text) is > ScenarioLimits.Version and double number)
        {
            throw version.Origin.Refusal(
                $"this scenario has format version {number}, and this v2xemu reads up to version {ScenarioLimits.Version}. Install a newer v2xemu.");
        }
    }

    /// <summary>Fills in the defaults that depend on other keys.</summary>
    private static Scenario Complete(Scenario scenario, Document document)
    {
        // Ids keep their case, so MIDDLE is the keyword only when it is unquoted and no listed vehicle is called that.
        bool IsAroundMiddle(EmergencySpec emergency, int i) => emergency.Around is { } around
            ? around.Equals(EmergencySpec.Middle, StringComparison.OrdinalIgnoreCase)
                && document.Find($"emergencies.{i}.around") is Scalar { IsQuoted: false }
                && scenario.Vehicles.List?.Any(vehicle => vehicle.Id == around) != true
            : emergency.Vehicles is null;

        return scenario with
        {
            Vehicles = scenario.Vehicles is { Highway: null, Trace: null, List: null } ? new() { Highway = new() } : scenario.Vehicles,
            Emergencies = [.. scenario.Emergencies.Select((e, i) => IsAroundMiddle(e, i) ? e with { Around = EmergencySpec.Middle } : e)],
        };
    }
}
