namespace Emulation.Cli.Tests;

public sealed class CompileAheadTests : IDisposable
{
    private readonly Tool _tool = new();

    public CompileAheadTests()
    {
        _tool.Write("s.yaml", "vehicles: {highway: {count: 6, length_m: 60}}\nemergencies: [{count: 2}]\n");
        _tool.Variables["XDG_CACHE_HOME"] = _tool.PathOf("cache");
        _tool.Variables["DOTNET_PROCESSOR_COUNT"] = "2";
    }

    private string Profile => _tool.PathOf("cache/v2xemu/methods.profile");

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void A_sound_profile_is_kept_and_a_damaged_or_unlike_one_replaced_with_no_change_in_the_result()
    {
        string digest = Digest();
        byte[] first = File.ReadAllBytes(Profile);
        DateTime written = File.GetLastWriteTimeUtc(Profile);

        Assert.Equal(digest, Digest());
        Assert.Equal(written, File.GetLastWriteTimeUtc(Profile));

        foreach (byte[] damaged in (byte[][])[[], first[..(first.Length / 2)], [.. first[..200], .. first[200..].Select(value => (byte)~value)]])
        {
            File.WriteAllBytes(Profile, damaged);
            Assert.Equal(digest, Digest());
            Assert.NotEqual(damaged, File.ReadAllBytes(Profile));
        }

        written = File.GetLastWriteTimeUtc(Profile);
        Digest("--set", "fidelity=packet");
        Assert.NotEqual(written, File.GetLastWriteTimeUtc(Profile));
        Assert.Equal([Profile], Directory.GetFileSystemEntries(_tool.PathOf("cache/v2xemu")));
    }

    [Fact]
    public void One_thread_and_bad_input_leave_nothing_in_the_cache()
    {
        Digest("--threads", "1");
        Assert.False(Directory.Exists(_tool.PathOf("cache")));

        _tool.Run("run", "missing.yaml").Expect(2);
        Assert.Empty(Directory.GetFileSystemEntries(_tool.PathOf("cache/v2xemu")));
    }

    [Fact]
    public void A_cache_that_cannot_be_written_goes_unmentioned()
    {
        _tool.Write("cache", "not a folder");

        Assert.Empty(_tool.Run("run", "s.yaml").Expect(0).Stderr);
    }

    private string Digest(params string[] options) => (string)_tool.Run(["run", "s.yaml", "--json", .. options]).Expect(0).Json["digest"]!;
}
