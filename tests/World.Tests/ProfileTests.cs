using System.Numerics;
using Emulation.Core;
using Emulation.Core.Scenarios;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using static Emulation.World.Tests.Roads;
using static Emulation.World.Tests.Statistics;

namespace Emulation.World.Tests;

public class ProfileTests
{
    private static readonly Dictionary<string, (double[] DelaysNs, double[] PowersDb, double[] ShiftsHz)> Table = new()
    {
        ["RuralLos"] = ([0, 83, 183], [0, -14, -17], [0, 492, -295]),
        ["UrbanLos"] = ([0, 117, 183, 333], [0, -8, -10, -15], [0, 236, -157, 492]),
        ["UrbanNlos"] = ([0, 267, 400, 533], [0, -3, -5, -10], [0, 295, -98, 591]),
        ["HighwayLos"] = ([0, 100, 167, 500], [0, -10, -15, -20], [0, 689, -492, 886]),
        ["HighwayNlos"] = ([0, 200, 433, 700], [0, -2, -5, -7], [0, 689, -492, 886]),
    };

    public static TheoryData<string> Profiles => [.. Table.Keys];

    // The mean of 4,000 exponential powers has a standard error of 0.07 dB, so 0.3 dB is over four of them.
    [Theory]
    [MemberData(nameof(Profiles))]
    public void Taps_have_their_delays_and_powers_and_only_the_later_ones_fade(string profile)
    {
        (double[] delaysNs, double[] powersDb, _) = Table[profile];
        LinkModel model = ModelOf(profile);
        SignalPath[][] links = [.. Enumerable.Range(1, 4000).Select(other => PathsAt(model, other, 0))];
        double total = powersDb.Sum(Units.FromDb);

        Assert.Equal(delaysNs, links[0].Select(path => Math.Round((path.DelayS - links[0][0].DelayS) * 1e9)));
        Assert.All(links, paths => Assert.Equal(1 / total, Fading.Power(paths[0].Gain), 1e-12));
        for (int tap = 1; tap < powersDb.Length; tap++)
        {
            double[] powers = [.. links.Select(paths => Fading.Power(paths[tap].Gain) * total)];
            double mean = Units.FromDb(powersDb[tap]);
            Assert.Equal(powersDb[tap], Units.ToDb(powers.Average()), 0.3);
            AssertDistribution(powers, power => 1 - Math.Exp(-power / mean));
        }
    }

    // Half a Jakes spectrum has the share (2/π)·asin(x) of its power within x times the shift. The window blurs each
    // wave over about 1% of the shift and 16 links leave some scatter, so shares are held to 0.03.
    [Theory]
    [MemberData(nameof(Profiles))]
    public void Each_later_tap_has_half_a_Jakes_spectrum(string profile)
    {
        double[] shiftsHz = Table[profile].ShiftsHz;
        LinkModel model = ModelOf(profile);
        for (int tap = 1; tap < shiftsHz.Length; tap++)
        {
            (double Shifts, double Share)[] spectrum = SpectrumOf(model, tap, shiftsHz[tap]);
            double ShareBelow(double shifts) => spectrum.Where(bin => bin.Shifts < shifts).Sum(bin => bin.Share);

            Assert.InRange(ShareBelow(-0.03), 0, 1e-3);
            Assert.InRange(ShareBelow(1.03), 1 - 1e-3, 1.0001);
            Assert.All([0.25, 0.5, 0.75, 0.9], x => Assert.Equal(2 / Math.PI * Math.Asin(x), ShareBelow(x), 0.03));
        }
    }

    [Theory]
    [MemberData(nameof(Profiles))]
    public void The_first_tap_stands_still_and_a_later_one_turns_at_its_stated_shift(string profile)
    {
        const long PacketNs = 24_000;
        LinkModel model = ModelOf(profile);
        var errors = new List<double>();
        for (int other = 1; other <= 200; other++)
        {
            SignalPath[] before = PathsAt(model, other, Files.Second);
            SignalPath[] after = PathsAt(model, other, Files.Second + PacketNs);
            Assert.Equal((before[0].Gain, 0), (after[0].Gain, after[0].DopplerHz));
            double turnedHz = (after[1].Gain / before[1].Gain).Phase / Math.Tau / (PacketNs * 1e-9);
            errors.Add(Math.Abs(turnedHz - before[1].DopplerHz));
        }

        Assert.InRange(errors.Order().ElementAt(errors.Count / 2), 0, 5);
    }

    [Theory]
    [MemberData(nameof(Profiles))]
    public void A_links_power_is_reciprocal_is_the_sum_of_its_paths_and_seldom_exceeds_the_margin(string profile)
    {
        const long TimeNs = 3_000_000;
        LinkModel model = ModelOf(profile);
        double margin = Units.FromDb(new MeasuredProfile(Enum.Parse<DelayProfile>(profile)).MarginDb);
        int above = 0;
        for (int other = 1; other <= 2000; other++)
        {
            double gain = model.PowerGain(At(other, 50), At(0, 0), TimeNs, CarrierHz);
            Assert.Equal(PathsAt(model, other, TimeNs).Sum(path => Fading.Power(path.Gain)), gain, 1e-9);
            above += gain > margin ? 1 : 0;
        }

        Assert.InRange(above, 0, 2);
    }

    private static LinkModel ModelOf(string profile) =>
        Model(new() { Model = PathLossModel.Fixed, LossDb = 0, Profile = Enum.Parse<DelayProfile>(profile) });

    private static SignalPath[] PathsAt(LinkModel model, int other, long timeNs)
    {
        var paths = new SignalPath[4];
        return paths[..model.Paths(At(0, 0), At(other, 50), timeNs, CarrierHz, paths)];
    }

    // The mean periodogram of a tap's gain, with frequencies in units of its shift.
    private static (double Shifts, double Share)[] SpectrumOf(LinkModel model, int tap, double shiftHz)
    {
        const int Size = 512;
        double rateHz = 3 * Math.Abs(shiftHz);
        double[] window = Window.Hann(Size);
        double[] powers = new double[Size];
        for (int other = 1; other <= 16; other++)
        {
            var gains = new Complex[Size];
            for (int i = 0; i < Size; i++)
            {
                gains[i] = window[i] * PathsAt(model, other, (long)(i * 1e9 / rateHz))[tap].Gain;
            }

            Fourier.Forward(gains, FourierOptions.Matlab);
            for (int bin = 0; bin < Size; bin++)
            {
                powers[bin] += Fading.Power(gains[bin]);
            }
        }

        double total = powers.Sum();
        return [.. Fourier.FrequencyScale(Size, rateHz).Zip(powers, (hz, power) => (hz / shiftHz, power / total))];
    }
}
