using System.Text;
using CsCheck;
using static Emulation.World.Tests.Files;

namespace Emulation.World.Tests;

public class TraceFormatTests
{
    private const string Csv = """
        timestep_time;vehicle_id;vehicle_x;vehicle_y
        1500.00;Käfer;1200.50;-3.25
        1500.00;7;1300.00;0.00
        1500.50;Käfer;1210.50;-3.25
        1500.50;7;1290.00;0.00

        """;

    private static readonly string Xml = Fcd("1500.00: Käfer 1200.50 -3.25, 7 1300.00 0.00", "1500.50: Käfer 1210.50 -3.25, 7 1290.00 0.00");

    private static readonly string Long = Fcd([.. Enumerable.Range(0, 3000).Select(s => $"{s}: a {s * 7} {s * s % 41}")]);

    public static TheoryData<string> Forms =>
    [
        Xml.Replace("1500.", "00:25:00."),
        Xml.Replace("1500.", "2:00:25:00."),
        Xml.Replace("\n", ""),
        "\n <?xml version=\"1.0\"?><!DOCTYPE fcd-export SYSTEM \"absent.dtd\">" + Xml,
        Xml.Replace(" />", " z='1' type='bus'><person id='rider' x='1' y='1'/></vehicle><container id='box' x='2' y='2'/>"),
        Csv,
        Csv.TrimEnd(),
        Csv.Replace(';', ',').ReplaceLineEndings("\r\n"),
        Csv.Replace(';', '\t').ReplaceLineEndings("\r"),
        Csv.Replace(';', ' '),
        Csv.Replace(";", " | "),
        Csv.Replace('.', ','),
        Csv.Replace(".00", "").Replace(".50", ",5").Replace(".25", ",25"),
        Csv.Replace("1200.", "1,200.").Replace("1500.", "25:00."),
        Csv.Replace("timestep_time", "Time").Replace("vehicle_id", "ID").Replace("vehicle_", "Vehicle "),
        Csv.Replace("timestep_", "").Replace("vehicle_", ""),
        "sep=;\nA \"title; of sorts;;\n\n" + Csv.Replace("\n", "\n;;;\n\n"),
        Csv.Replace("vehicle_y\n", "vehicle_y\ns;-;m;m\n"),
        string.Join('\n', Csv.TrimEnd().Split('\n').Select(row => $"\"{string.Join("\",\"", row.Replace('.', ',').Split(';').Reverse())}\"")),
        Csv.Replace("vehicle_y\n", "vehicle_y;person_id;person_x\n1500.00;;;;walker;4.00\n"),
        Csv.Replace("vehicle_y\n", "vehicle_y;lane;edge\n").Replace("-3.25\n", "-3.25;A_0;\n") + "1500.50;walker;1.00;1.00;;A\n",
    ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_the_same_road(string text) => AssertSame(Trace(Xml), Trace(text));

    [Fact]
    public void The_form_that_the_others_are_compared_with_is_read_right()
    {
        Road road = Trace(Xml);

        Assert.Equal(["Käfer", "7"], road.Ids);
        Assert.Equal(new Pose(1205.5, -3.25, 20, 0), road.PoseAt(0, Second / 4));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Every_encoding_gives_the_same_road(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.All([Xml, Csv], text => AssertSame(Trace(Xml), Trace([.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(text)])));
    }

    [Fact]
    public void Another_code_page_is_read_if_declared_and_otherwise_refused()
    {
        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;

        Assert.Equal("Лада", Trace(cyrillic.GetBytes("<?xml version='1.0' encoding='windows-1251'?>" + Xml.Replace("Käfer", "Лада"))).Ids[0]);
        Assert.Contains("Save it as UTF-8", Refusal(() => Trace(cyrillic.GetBytes(Csv.Replace("Käfer", "Лада")))));
    }

    [Fact]
    public void Gzip_is_known_by_its_content_and_may_have_several_members()
    {
        AssertSame(Trace(Xml), Trace(Gzip(Csv)));
        AssertSame(Trace(Long, 2999), Trace([.. Gzip(Long[..1000]), .. Gzip(Long[1000..])], 2999));
    }

    [Fact]
    public void XML_cut_anywhere_says_on_which_line_it_ends() => Assert.All(Enumerable.Range(1, Xml.Length - 2), length =>
        Assert.Contains($"truncated: it ends at line {Xml[..length].TrimEnd('\n').Count('\n') + 1}", Refusal(() => Trace(Xml[..length]))));

    [Fact]
    public void Gzip_cut_anywhere_says_that_it_ends()
    {
        byte[] xml = Gzip(Long);
        byte[] csv = Gzip("time;id;x;y\n" + string.Concat(Enumerable.Range(0, 3000).Select(s => $"{s};a;{s * 7}.00;{s * s % 41}.00\n")));

        Assert.Matches(@"gzip data ends at line \d+, in the step at 1\d\d\d s", Refusal(() => Trace(xml[..(xml.Length / 2)], 2999)));
        Assert.All([xml, csv], packed => Assert.All(
            Enumerable.Range(2, 40).Concat(Enumerable.Range(packed.Length - 40, 40)).Concat(Enumerable.Range(1, 20).Select(i => i * packed.Length / 21)),
            length => Assert.Contains("truncated: its gzip data ends", Refusal(() => Trace(packed[..length], 2999)))));
    }

    [Fact]
    public void CSV_cut_inside_its_last_row_says_where_it_ends()
    {
        string csv = "time;id;x;y\n" + string.Concat(Enumerable.Range(1000, 200).Select(s => $"{s}.00;car;{s}.00;25.00\n"));

        Assert.All(Enumerable.Range(2, 24), cut => Assert.Contains("truncated: it ends at line 201", Refusal(() => Trace(csv[..^cut]))));
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("hello", "not a SUMO trace")]
    [InlineData("PK\u0003\u0004", "save it as CSV")]
    [InlineData("<net><edge/></net>", "no time steps")]
    [InlineData("<routes>\n<vehicle id='a'/></routes>", ":2: a <vehicle> stands outside any <timestep>")]
    [InlineData("<f><timestep time='0'/></f>", "no vehicle is on the road")]
    [InlineData("<f><timestep time='0'>\n<vehicle id='a' x='1'/></timestep></f>", ":2: y is missing")]
    [InlineData("<f><timestep time='0'>\n<vehicle x='1' y='1'/></timestep></f>", ":2: a vehicle has no id")]
    [InlineData("\n<f>\n<timestep time=0></f>", ":3: this is not well-formed XML")]
    [InlineData("<!DOCTYPE f [<!ENTITY e 'a'>]><f><timestep time='0'><vehicle id='&e;' x='1' y='1'/></timestep></f>", "never expanded")]
    [InlineData("<!DOCTYPE f [<!ENTITY e SYSTEM 'absent.txt'>]><f>&e;</f>", "never expanded")]
    [InlineData("title\ntime;id;x\n0;a;1\n", ":2: the header has no column vehicle_y")]
    [InlineData("time;id;x;y;id\n", "two columns are called 'id'")]
    [InlineData("title\r\ntime;id;x;y\r\n0;a;NaN;1\r\n", ":3: x 'NaN' is not a number")]
    [InlineData("time;id;x;y\n0;a;1e99;1\n", "beyond the limit")]
    [InlineData("time;id;x;y\n0;a;\u001b[2J;1\n", @"'\u001b[2J'")]
    [InlineData("time;id;x;y\n0;a;13.602.857;1\n", "thousands separator")]
    [InlineData("time;id;x;y\n0;a;1,500;2.25\n", "y '2.25' is ambiguous")]
    [InlineData("time;id;x;y\n25:00;a;1;2\n", "time '25:00' is unclear")]
    [InlineData("time,id,x,y\n0,a,1,5,2,5\n", "the row has 6 cells, but the header has 4")]
    [InlineData("time;id;x;y\n0;a;1;1\n0;a;9;9\n", ":3: vehicle 'a' is in two places at 0 s: here and on line 2")]
    [InlineData("time;id;x;y\n0;a;0;0\n2;a;9;0\n4;a;19;0\n6;a;29;0\n0;b;5;5\n", ":6: time goes back from 6 s to 0 s")]
    public void A_bad_file_is_refused_with_its_line_and_cause(string text, string message) => Assert.Contains(message, Refusal(() => Trace(text)));

    [Fact]
    public void A_missing_file_or_a_folder_is_refused()
    {
        Assert.Contains("absent.xml: there is no such file", Refusal(() => RoadLoader.Load(new() { Trace = new() { File = "absent.xml" } }, 1)));
        Assert.Contains("a folder", Refusal(() => RoadLoader.Load(new() { Trace = new() { File = "." } }, 1)));
    }

    [Fact]
    public void The_stated_limits_hold()
    {
        string endless = new('a', 5_000_000);

        Assert.Contains("limit of 4,000,000 characters", Refusal(() => Trace($"<f id='{endless}'/>")));
        Assert.Contains("limit of 4,000,000 characters", Refusal(() => Trace($"time;id;x;y\n0;{endless};1;1\n")));
        Assert.Contains("limit of 256 characters", Refusal(() => Trace(Fcd($"0: {endless[..257]} 0 0"))));
        Assert.Contains("nested deeper", Refusal(() => Trace(string.Concat(Enumerable.Repeat("<a>", 100)))));
        Assert.Contains("limit of 1,000,000 vehicles", Refusal(() => Trace("time;id;x;y\n" + string.Concat(Enumerable.Range(0, 1_000_001).Select(i => $"0;{i};0;0\n")))));
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes() =>
        Gen.Select(Gen.Int[0, 3], Gen.Select(Gen.Int[0, 999], Gen.OneOf(Gen.Byte, Gen.Char["\"\n;,:-.<&e9 "].Select(c => (byte)c))).Array[1, 6]).Sample(
            (form, changes) =>
            {
                byte[] bytes = form < 2 ? Encoding.UTF8.GetBytes(form == 0 ? Xml : Csv) : Gzip(form == 2 ? Xml : Csv);
                Array.ForEach(changes, change => bytes[change.Item1 % bytes.Length] = change.Item2);
                Exception? error = Record.Exception(() => Trace(bytes));
                Assert.True(error is null or Core.BadInputException, error?.ToString());
            },
            seed: "0000000000aa",
            iter: 3000,
            threads: 1);
}
