using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Reporting;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

public sealed class JournalTests : IDisposable
{
    internal const string Trace = """
        <fcd-export>
          <timestep time="0"><vehicle id="a" x="0" y="0" angle="90" speed="9"/><vehicle id="b" x="50" y="0" angle="90" speed="9"/></timestep>
          <timestep time="1"><vehicle id="a" x="9" y="0" angle="90" speed="9"/><vehicle id="b" x="59" y="0" angle="90" speed="9"/></timestep>
        </fcd-export>
        """;

    internal const string Buildings =
        """<additional><poly id="p" type="building" shape="20,-5 30,-5 30,5 20,5"/></additional>""";

    private static readonly string[] OnFiles =
        ["vehicles={trace: {file: FOLDER/t.xml}}", "propagation.buildings=FOLDER/b.xml", "emergencies=[{at_ms: 5, vehicles: [a]}]", "faults=[]"];

    private readonly Tool _tool = Rig.WithScenario();

    private string Journal => _tool.PathOf(TrialJournal.FileName);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task A_stored_trial_has_every_field_of_the_one_that_ran()
    {
        Study study = Load();
        await using var runner = new LocalRunner(1);
        List<TrialResult> results = [];
        await runner.RunAsync(study, [0], null, results.Add, null, default);

        TrialResult ran = Assert.Single(results), stored = ResultCodec.Unpack(ResultCodec.Pack(ran));

        Assert.NotEmpty(ran.Trace);
        Assert.NotNull(ran.Baseline);
        Assert.Equivalent(ran, stored, strict: true);
        Assert.Equal(ran.Digest(), stored.Digest());
    }

    [Fact]
    public async Task A_journal_cut_at_any_byte_keeps_exactly_its_whole_records()
    {
        await RunAsync("trials=2", "emergencies=[]");
        byte[] whole = File.ReadAllBytes(Journal);
        List<int> trialsAtLength = [];
        for (int length = whole.Length; length >= 0; length--)
        {
            using (var file = new FileStream(Journal, FileMode.Open))
            {
                file.SetLength(length);
            }

            using TrialJournal cut = TrialJournal.OpenToRead(_tool.Folder);
            Assert.All(cut.Trials, trial => Assert.Equal(trial, cut.Read(trial).Trial));
            trialsAtLength.Insert(0, cut.Trials.Count);
        }

        Assert.Equal(trialsAtLength.Order(), trialsAtLength);
        Assert.Equal([1, 2], trialsAtLength[^2..]);
    }

    [Theory]
    [InlineData(0.0, false)]
    [InlineData(0.01, false)]
    [InlineData(0.99, false)]
    [InlineData(0.6, true)]
    public async Task Resuming_a_damaged_journal_gives_the_same_files(double where, bool flip)
    {
        string digest = await RunAsync("trials=6");
        (string deliveries, byte[] bytes) = (_tool.Read("deliveries.csv"), File.ReadAllBytes(Journal));
        int at = (int)(where * bytes.Length);
        bytes[at] ^= 0x10;
        File.WriteAllBytes(Journal, flip ? bytes : bytes[..at]);

        Assert.Equal(digest, await RunAsync("trials=6"));
        Assert.Equal(deliveries, _tool.Read("deliveries.csv"));
    }

    [Fact]
    public async Task More_trials_extend_a_study_and_a_finished_one_is_only_rebuilt()
    {
        await RunAsync("trials=2");
        string extended = await RunAsync("trials=4");
        byte[] journal = File.ReadAllBytes(Journal);

        Assert.Equal(extended, await RunAsync("trials=4"));
        Assert.Equal(journal, File.ReadAllBytes(Journal));
        File.Delete(Journal);
        Assert.Equal(extended, await RunAsync("trials=4"));
    }

    [Theory]
    [InlineData("seed=2", "seed was '1' and is now '2'")]
    [InlineData("emergencies.0.count=9", "emergencies.0.count was '8' and is now '9'")]
    [InlineData("faults=[]", "faults was a list of 1 and is now a list of 0")]
    [InlineData("trials=1", "can grow but not shrink")]
    public async Task Another_study_is_refused_and_changes_nothing(string set, string difference)
    {
        await RunAsync("trials=2");
        (byte[] journal, string summary) = (File.ReadAllBytes(Journal), _tool.Read("summary.json"));

        Assert.Contains(difference, (await Assert.ThrowsAsync<BadInputException>(() => RunAsync("trials=2", set))).Message, StringComparison.Ordinal);
        Assert.Equal(journal, File.ReadAllBytes(Journal));
        Assert.Equal(summary, _tool.Read("summary.json"));
    }

    [Fact]
    public async Task Files_count_by_their_content_and_a_stored_run_needs_none()
    {
        _tool.Write("t.xml", Trace);
        _tool.Write("b.xml", Buildings);
        string digest = await RunAsync(OnFiles);
        _tool.Write("moved.xml", Trace);
        Assert.Equal(digest, await RunAsync([.. OnFiles, "vehicles.trace.file=FOLDER/moved.xml"]));
        _tool.Write("b.xml", Buildings.Replace("30,", "31,", StringComparison.Ordinal));
        Assert.Contains("the buildings", (await Assert.ThrowsAsync<BadInputException>(() => RunAsync(OnFiles))).Message, StringComparison.Ordinal);
        _tool.Write("t.xml", Trace.Replace("50", "51", StringComparison.Ordinal));
        Assert.Contains("the trace", (await Assert.ThrowsAsync<BadInputException>(() => RunAsync(OnFiles))).Message, StringComparison.Ordinal);

        Array.ForEach(["t.xml", "moved.xml", "b.xml"], file => File.Delete(_tool.PathOf(file)));
        using StoredRun stored = StoredRun.Open(_tool.Folder, KnownParts.BuiltIn);
        await using var runner = new LocalRunner(1);
        Assert.Equal(["a", "b"], stored.Study.Road.Ids);
        Assert.Single(stored.Study.Buildings);
        Assert.Equal(stored.Read(0).Digest(), (await runner.ReplayAsync(stored.Study, new(new(0)), default)).Digest());
        Assert.Throws<BadInputException>(() => stored.Read(1));
    }

    [Theory]
    [InlineData("v2xemu journal 3\n...", "has format 3")]
    [InlineData("my own notes, which must survive", "not a v2xemu journal")]
    public async Task A_file_of_another_format_is_refused_and_kept(string content, string cause)
    {
        File.WriteAllText(Journal, content);

        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(() => RunAsync())).Message, StringComparison.Ordinal);
        Assert.Equal(content, File.ReadAllText(Journal));
    }

    private Study Load(params string[] sets) =>
        Study.Load(
            ScenarioLoader.Load(
                _tool.PathOf("s.yaml"),
                [.. sets.Select(set => set.Replace("FOLDER", _tool.Folder, StringComparison.Ordinal))],
                KnownParts.BuiltIn));

    private async Task<string> RunAsync(params string[] sets)
    {
        await using var runner = new LocalRunner(2);
        return (await StudyRun.RunAsync(Load(sets), _tool.Folder, runner, null, null, default)).Digest;
    }
}
