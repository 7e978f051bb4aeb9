using CsCheck;
using Emulation.Core;
using Emulation.Orchestrator;

namespace Emulation.Cli.Tests;

public sealed class JournalDamageTests : IDisposable
{
    private const int Trials = 20;

    private readonly Tool _tool = Rig.WithScenario();

    private string Journal => _tool.JournalOf("out");

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Each_flipped_bit_costs_at_most_two_trials_and_one_alone_costs_none(int format)
    {
        byte[] whole = await StoreAsync(format);
        Dictionary<int, UInt128> sound = Digests();
        long studyBytes = StudyBytes(whole);

        Gen.Int[0, (8 * whole.Length) - 1].Array[1, 8].Check(80, bits =>
        {
            // With two flips in each copy of the study, the journal is refused.
            bool HitsTwice(long start) => bits.Count(bit => bit / 8 >= start && bit / 8 < start + studyBytes) > 1;
            if (format == 2 && HitsTwice(FirstLine.Bytes) && HitsTwice(SecondCopyAt(studyBytes)))
            {
                return;
            }

            byte[] damaged = [.. whole];
            Array.ForEach(bits, bit => damaged[bit / 8] ^= (byte)(1 << (bit % 8)));
            File.WriteAllBytes(Journal, damaged);

            Dictionary<int, UInt128> left = Digests();
            Assert.InRange(Trials - left.Count, 0, bits.Length == 1 ? 0 : bits.Length);
            Assert.All(left, trial => Assert.Equal(sound[trial.Key], trial.Value));
        });
    }

    [Fact]
    public async Task A_record_beyond_mending_does_not_hide_the_damaged_ones_after_it()
    {
        byte[] journal = await StoreAsync(format: 2);
        long secondCopy = SecondCopyAt(StudyBytes(journal));
        foreach (long at in (long[])[FirstLine.Bytes + 100, FirstLine.Bytes + 200, secondCopy - 100, secondCopy + 100])
        {
            journal[at] ^= 1;
        }

        File.WriteAllBytes(Journal, journal);

        Assert.Equal(Trials, Digests().Count);
    }

    // The first line and the head of the study's record are too small for chance to find.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task No_bit_of_the_first_line_or_of_a_records_head_costs_anything(int format)
    {
        byte[] whole = await StoreAsync(format);
        for (int bit = 0; bit < 8 * (FirstLine.Bytes + RecordLayout.HeadBytes); bit++)
        {
            byte[] damaged = [.. whole];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            File.WriteAllBytes(Journal, damaged);

            using TrialJournal journal = TrialJournal.OpenToRead(_tool.PathOf("out"));
            Assert.Equal((Trials, format), (journal.Trials.Count, journal.Stored!.Format));
        }
    }

    [Fact]
    public void Overwritten_bytes_cost_exactly_the_records_that_they_touch()
    {
        string path = _tool.PathOf("records");
        Gen.Select(Gen.Int[1, 6000].Array[1, 12], Gen.Double.Unit, Gen.Int[8, 9000], Gen.Bool).Check(60, test =>
        {
            (int[] lengths, double where, int burstBytes, bool zeros) = test;
            var random = new Random(burstBytes);
            byte[][] records =
                [.. lengths.Select((length, number) => RecordLayout.Frame(number, Noise(random, length)))];
            byte[] bytes = [.. records.SelectMany(record => record)];
            int from = (int)(where * (bytes.Length - 8));
            Span<byte> burst = bytes.AsSpan(from, Math.Min(burstBytes, bytes.Length - from));
            (zeros ? new byte[burst.Length] : Noise(random, burst.Length)).CopyTo(burst);
            File.WriteAllBytes(path, bytes);

            List<int> untouched = [];
            int start = 0;
            foreach ((int number, byte[] record) in records.Index())
            {
                untouched.AddRange(bytes.AsSpan(start, record.Length).SequenceEqual(record) ? [number] : []);
                start += record.Length;
            }

            using var file = new RecordFile(File.OpenHandle(path), start: 0);
            Assert.Equal(untouched, file.Scan().Select(found => found.Number));
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(600)]
    [InlineData(4500)]
    [InlineData(8000)]
    public async Task A_zeroed_sector_leaves_a_study_that_resumes_to_the_same_files(int from)
    {
        byte[] bytes = await StoreAsync(format: 2);
        string summary = _tool.Read("out/summary.json");
        bytes.AsSpan(from, 4096).Clear();
        File.WriteAllBytes(Journal, bytes);

        await _tool.StoreAsync("s.yaml", "out", $"trials={Trials}");

        Assert.Equal(summary, _tool.Read("out/summary.json"));
        Assert.Equal(Trials, Digests().Count);
    }

    [Fact]
    public async Task A_released_journal_without_its_study_recovers_from_the_scenario_file_or_stays_untouched()
    {
        byte[] bytes = await StoreAsync(format: 1);
        string summary = _tool.Read("out/summary.json");
        string scenario = _tool.Read("out/scenario.yaml");
        bytes.AsSpan(100, 50).Clear();
        File.WriteAllBytes(Journal, bytes);

        _tool.Write("out/scenario.yaml", scenario.Replace("count: 24", "count: 25", StringComparison.Ordinal));
        Assert.Contains("has 25 vehicles, and the trials have 24", await RefusalAsync(), StringComparison.Ordinal);
        File.Delete(_tool.PathOf("out/scenario.yaml"));
        Assert.Contains("the record of its scenario is damaged", await RefusalAsync(), StringComparison.Ordinal);
        Assert.Equal(bytes, File.ReadAllBytes(Journal));

        _tool.Write("out/scenario.yaml", scenario);
        await _tool.StoreAsync("s.yaml", "out", $"trials={Trials}");
        Assert.Equal(summary, _tool.Read("out/summary.json"));
    }

    [Fact]
    public async Task A_released_journal_that_has_lost_a_trial_keeps_the_others()
    {
        byte[] bytes = await StoreAsync(format: 1);
        bytes.AsSpan(bytes.Length / 2, 2).Fill((byte)~bytes[bytes.Length / 2]);
        File.WriteAllBytes(Journal, bytes);

        Assert.Contains("which has 19 of 20: the models have changed", await RefusalAsync(), StringComparison.Ordinal);
        Assert.Equal(bytes, File.ReadAllBytes(Journal));
    }

    private static byte[] Noise(Random random, int length)
    {
        byte[] bytes = new byte[length];
        random.NextBytes(bytes);
        return bytes;
    }

    private async Task<string> RefusalAsync() =>
        (await Assert.ThrowsAsync<BadInputException>(
            () => _tool.StoreAsync("s.yaml", "out", $"trials={Trials}"))).Message;

    private static long StudyBytes(byte[] journal) =>
        RecordLayout.HeadBytes + RecordLayout.ContentBytes(journal.AsSpan(FirstLine.Bytes));

    private static long SecondCopyAt(long studyBytes) => FirstLine.Bytes + studyBytes + RecordLayout.HeadBytes + 4096;

    private async Task<byte[]> StoreAsync(int format)
    {
        await _tool.StoreAsync("s.yaml", "out", $"trials={Trials}");
        if (format == 1)
        {
            _tool.MakeFormat1("out");
        }

        return File.ReadAllBytes(Journal);
    }

    private Dictionary<int, UInt128> Digests()
    {
        using StoredRun run = StoredRun.Open(_tool.PathOf("out"), KnownParts.BuiltIn);
        return run.Trials.ToDictionary(trial => trial, trial => run.Read(trial).Digest());
    }
}
