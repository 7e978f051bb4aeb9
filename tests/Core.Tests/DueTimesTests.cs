using CsCheck;

namespace Emulation.Core.Tests;

public class DueTimesTests
{
    [Fact]
    public void The_first_is_always_that_of_a_plain_search()
    {
        var cases = Gen.Select(Gen.Int[1, 20], Gen.Select(Gen.Int[0, 1000], Gen.OneOf(Gen.Long[-3, 6], Gen.Const(Units.Never))).Array[1, 200]);

        // A seed fixes only the first case of a sample.
        for (uint i = 0; i < 300; i++)
        {
            cases.Sample(AssertAgrees, seed: new PCG(1, i).ToString(), iter: 1, threads: 1);
        }

        static void AssertAgrees(int count, (int Pick, long DueNs)[] changes)
        {
            var times = new DueTimes(count);
            long[] plain = [.. Enumerable.Repeat(Units.Never, count)];
            foreach ((int pick, long dueNs) in changes)
            {
                times.Set(pick % count, plain[pick % count] = dueNs);

                Assert.Equal(plain.Min(), times.FirstNs);
                Assert.True(times.FirstNs == Units.Never || times.First == Array.IndexOf(plain, plain.Min()));
            }
        }
    }

    [Fact]
    public void Among_no_things_none_is_due() => Assert.Equal(Units.Never, new DueTimes(0).FirstNs);
}
