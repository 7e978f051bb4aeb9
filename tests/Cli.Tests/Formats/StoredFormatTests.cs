using System.Text.Json.Nodes;
using CsCheck;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

/// <summary>Files that a release of format 1 read and wrote. Every later release must open them whole.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private static readonly string Kept = Path.Combine(AppContext.BaseDirectory, "Formats", "format-1");

    private readonly Tool _tool = new();

    public StoredFormatTests()
    {
        Directory.CreateDirectory(_tool.PathOf("result"));
        foreach (string file in Directory.EnumerateFiles(Kept, "*", SearchOption.AllDirectories))
        {
            File.Copy(file, _tool.PathOf(Path.GetRelativePath(Kept, file)));
        }
    }

    private static byte[] KeptJournal => File.ReadAllBytes(Path.Combine(Kept, "result", "journal.bin"));

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void The_typed_scenario_and_the_stored_one_mean_the_same()
    {
        string typed = _tool.Run("check", "typed.yaml", "--print").Expect(0).Stdout;

        Assert.Equal(typed, _tool.Run("check", "result/scenario.yaml", "--print").Expect(0).Stdout);
        Assert.Subset(typed.Split('\n').ToHashSet(), _tool.Read("result/scenario.yaml").Split('\n').ToHashSet());
    }

    [Fact]
    public void The_journal_rebuilds_every_stored_field_and_column()
    {
        JsonNode summary = _tool.Run("run", "result/scenario.yaml", "--out", "result", "--resume", "--json").Expect(0).Json;

        AssertHolds(JsonNode.Parse(File.ReadAllText(Path.Combine(Kept, "result", "summary.json"))), summary);
        Assert.All(["deliveries.csv", "vehicles.csv"], table =>
        {
            string[] stored = File.ReadAllLines(Path.Combine(Kept, "result", table)), rebuilt = File.ReadAllLines(_tool.PathOf($"result/{table}"));
            Assert.Equal(stored, rebuilt.Select(row => string.Join(',', row.Split(',').Take(stored[0].Split(',').Length))));
        });
    }

    [Fact]
    public void Trials_of_later_models_are_refused_and_the_journal_stays_as_it_was()
    {
        ToolResult more = _tool.Run("run", "result/scenario.yaml", "--out", "result", "--resume", "--trials", "3");

        Assert.Contains("model revision 1 (v2xemu 0.1.0", more.Expect(2).Stderr, StringComparison.Ordinal);
        Assert.Equal(KeptJournal, File.ReadAllBytes(_tool.JournalOf("result")));
    }

    [Fact]
    public void A_flipped_bit_anywhere_in_the_journal_costs_nothing()
    {
        (string Yaml, UInt128 First, UInt128 Second) Content()
        {
            using TrialJournal journal = TrialJournal.OpenToRead(_tool.PathOf("result"));
            return (journal.Stored!.Image.Yaml, journal.Read(0).Digest(), journal.Read(1).Digest());
        }

        var whole = Content();
        Gen.Int[0, (8 * KeptJournal.Length) - 1].Check(300, bit =>
        {
            byte[] damaged = KeptJournal;
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            File.WriteAllBytes(_tool.JournalOf("result"), damaged);

            Assert.Equal(whole, Content());
        });
    }

    [Fact]
    public void A_stored_loss_can_be_explained() =>
        Assert.Contains("deaf", _tool.Run("explain", "result", "--sender", "007", "--receiver", "C", "--trial", "1").Expect(0).Stdout, StringComparison.Ordinal);

    // Later releases may add fields, and the platform's logarithm may differ in the last bit.
    private static void AssertHolds(JsonNode? stored, JsonNode? now)
    {
        switch (stored)
        {
            case JsonObject fields:
                Assert.All(fields, field => AssertHolds(field.Value, now![field.Key]));
                break;
            case JsonArray items:
                Assert.All(items.Index(), item => AssertHolds(item.Item, now![item.Index]));
                break;
            case JsonValue value when value.TryGetValue(out double number):
                Assert.Equal(number, (double)now!, 1e-9);
                break;
            default:
                Assert.Equal(stored?.ToJsonString(), now?.ToJsonString());
                break;
        }
    }
}
