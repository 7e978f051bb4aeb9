using CsCheck;

namespace Emulation.Core.Tests;

public class DueTimesTests
{
    [Fact]
    public void The_first_is_always_that_of_a_plain_search() =>
        Gen.Select(Gen.Int[1, 20], Gen.Select(Gen.Int[0, 1000], Gen.OneOf(Gen.Long[-3, 6], Gen.Const(Units.Never))).Array[1, 200]).Check(300, sample =>
        {
            (int count, (int, long)[] changes) = sample;
            var times = new DueTimes(count);
            long[] plain = [.. Enumerable.Repeat(Units.Never, count)];
            foreach ((int pick, long dueNs) in changes)
            {
                times.Set(pick % count, plain[pick % count] = dueNs);

                Assert.Equal(plain.Min(), times.FirstNs);
                Assert.True(times.FirstNs == Units.Never || times.First == Array.IndexOf(plain, plain.Min()));
            }
        });

    [Fact]
    public void Among_no_things_none_is_due() => Assert.Equal(Units.Never, new DueTimes(0).FirstNs);
}
