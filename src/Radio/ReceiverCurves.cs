using System.Text.Json;
using Emulation.Core.Scenarios;

namespace Emulation.Radio;

/// <summary>A success probability on an even grid of decibels, interpolated between points and held beyond the ends.</summary>
internal sealed record Curve(double FromDb, double StepDb, double[] Success)
{
    public double At(double db)
    {
        (int index, double fraction) = Locate(db);
        return double.Lerp(Success[index], Success[index + 1], fraction);
    }

    /// <summary>Where it first reaches a half, or infinity if it never does.</summary>
    public double HalfwayDb()
    {
        int above = Array.FindIndex(Success, success => success >= 0.5);
        if (above <= 0)
        {
            return above == 0 ? FromDb : double.PositiveInfinity;
        }

        return FromDb + (StepDb * (above - ((Success[above] - 0.5) / (Success[above] - Success[above - 1]))));
    }

    public (int Index, double Fraction) Locate(double db)
    {
        double position = double.IsNaN(db) ? 0 : Math.Clamp((db - FromDb) / StepDb, 0, Success.Length - 1);
        int index = Math.Min((int)position, Success.Length - 2);
        return (index, position - index);
    }
}

/// <summary>What <c>v2xemu calibrate</c> measured on the sample-level receivers. Packet fidelity reads nothing else of them.</summary>
/// <param name="Detectors">Detection of an interrupt.</param>
/// <param name="Preamble">
/// Decoding a packet that was found, against its preamble's SINR, with clean data symbols.
/// </param>
/// <param name="Data">Decoding against the second data symbol's SINR, a curve for each grid value of the first's.</param>
/// <param name="OrdinaryWeight">The white noise that harms as much as an ordinary frame of unit power.</param>
/// <param name="WarningWeight">The same for another warning.</param>
/// <param name="OffsetLossDb">What searching for and estimating a large carrier offset costs the modem.</param>
/// <param name="Modem">The modem under echoes, phase noise and cancellation.</param>
internal sealed record ReceiverCurves(
    DetectorCurves Detectors, Curve Preamble, Curve[] Data, double OrdinaryWeight, double WarningWeight,
    double OffsetLossDb, ModemFigures Modem)
{
    public const int Format = 1;

    private static readonly Lazy<ReceiverCurves> Embedded = new(() =>
    {
        using Stream stream = typeof(ReceiverCurves).Assembly.GetManifestResourceStream("receiver-curves.json")!;
        return Read(stream);
    });

    public static ReceiverCurves BuiltIn => Embedded.Value;

    /// <summary>The SINR at which a detector's statistic is at its threshold. Curves are relative to it, so one serves any N, Q and α.</summary>
    public static double ThresholdSinr(DetectorSettings settings)
    {
        double t = RobustDetector.Threshold(settings);
        return (settings.Kind == DetectorKind.Paper ? PaperDetector.ThresholdOverNoise(settings) : (settings.Q - 1) * t / (1 - t)) / (settings.N * settings.Q);
    }

    public static ReceiverCurves Read(Stream json)
    {
        using JsonDocument document = JsonDocument.Parse(json);
        JsonElement root = document.RootElement;
        Curve Named(string name) => ReadCurve(root.GetProperty(name));
        double Number(string name) => root.GetProperty(name).GetDouble();
        var detectors = new DetectorCurves(
            Paper: Named("paper"),
            Narrow: ReadCurves(root.GetProperty("robust_narrow")),
            Wide: [.. root.GetProperty("robust_wide").EnumerateArray().Select(ReadCurves)]);
        var modem = new ModemFigures(
            Finding: Named("finding"),
            WideOrdinaryWeight: Number("wide_ordinary_weight"),
            LeakageWeight: Number("leakage_weight"),
            NotchScale: Number("notch_scale"),
            EchoResidueDb: [.. root.GetProperty("echo_residue_db").EnumerateArray().Select(db => db.GetDouble())]);
        return new(
            detectors, Named("preamble"), ReadCurves(root.GetProperty("data")),
            Number("ordinary_weight"), Number("warning_weight"), Number("offset_loss_db"), modem);
    }

    /// <summary>The chance that a replica decodes, from the SINR of each of its data symbols.</summary>
    public double DataDecodes(double firstDb, double secondDb)
    {
        (int index, double fraction) = Data[0].Locate(firstDb);
        return double.Lerp(Data[index].At(secondDb), Data[index + 1].At(secondDb), fraction);
    }

    public string ToJson()
    {
        static string Text(Curve curve) =>
            $$"""{"from_db": {{curve.FromDb}}, "step_db": {{curve.StepDb}}, "success": [{{string.Join(", ", curve.Success.Select(p => Math.Round(p, 4)))}}]}""";
        static string List(Curve[] curves) => $"[\n    {string.Join(",\n    ", curves.Select(Text))}\n  ]";
        return $$"""
            {
              "format": {{Format}},
              "ordinary_weight": {{Math.Round(OrdinaryWeight, 3)}},
              "warning_weight": {{Math.Round(WarningWeight, 3)}},
              "offset_loss_db": {{Math.Round(OffsetLossDb, 2)}},
              "wide_ordinary_weight": {{Math.Round(Modem.WideOrdinaryWeight, 3)}},
              "leakage_weight": {{Math.Round(Modem.LeakageWeight, 2)}},
              "notch_scale": {{Math.Round(Modem.NotchScale, 2)}},
              "echo_residue_db": [{{string.Join(", ", Modem.EchoResidueDb.Select(db => Math.Round(db, 1)))}}],
              "paper": {{Text(Detectors.Paper)}},
              "robust_narrow": {{List(Detectors.Narrow)}},
              "robust_wide": [{{string.Join(", ", Detectors.Wide.Select(List))}}],
              "finding": {{Text(Modem.Finding)}},
              "preamble": {{Text(Preamble)}},
              "data": {{List(Data)}}
            }

            """;
    }

    private static Curve[] ReadCurves(JsonElement curves) => [.. curves.EnumerateArray().Select(ReadCurve)];

    private static Curve ReadCurve(JsonElement curve) => new(
        curve.GetProperty("from_db").GetDouble(),
        curve.GetProperty("step_db").GetDouble(),
        [.. curve.GetProperty("success").EnumerateArray().Select(value => value.GetDouble())]);
}
