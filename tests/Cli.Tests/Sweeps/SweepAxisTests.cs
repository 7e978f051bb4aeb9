using Emulation.Core;
using Emulation.Studies;

namespace Emulation.Cli.Tests;

public sealed class SweepAxisTests
{
    [Theory]
    [InlineData("2, 3,auto", "2|3|auto")]
    [InlineData("4,{2: 0.5, 4: 0.5}", "4|{2: 0.5, 4: 0.5}")]
    [InlineData("[],[{kind: crash, vehicles: [A, 'B]']}]", "[]|[{kind: crash, vehicles: [A, 'B]']}]")]
    [InlineData("\"a,\\\",b\",'it''s, so',o'clock,x=y", "\"a,\\\",b\"|'it''s, so'|o'clock|x=y")]
    [InlineData("1..3,10", "1|2|3|10")]
    [InlineData("0..0.4:0.1", "0|0.1|0.2|0.3|0.4")]
    [InlineData("5..-6:5", "5|0|-5")]
    [InlineData("1e-7..3e-7:1e-7", "0.0000001|0.0000002|0.0000003")]
    [InlineData("../a.xml,802.11p", "../a.xml|802.11p")]
    public void Values_split_outside_YAML_and_ranges_are_spelled_out(string list, string values) =>
        Assert.Equal(values.Split('|'), SweepAxis.Parse($"key={list}").Values);

    [Theory]
    [InlineData("key", "write KEY=A,B,C")]
    [InlineData("key=1,,2", "is empty")]
    [InlineData("key=1..3,2", "'2' is given twice")]
    [InlineData("key=1..x", "not a range")]
    [InlineData("key=1...5", "not a range")]
    [InlineData("key=1..5:0", "not a range")]
    [InlineData("key=0..0.5", "needs a step")]
    [InlineData("key=1..1e15", "limit")]
    public void A_mistake_is_named(string vary, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => SweepAxis.Parse(vary)).Message, StringComparison.Ordinal);
}
