using System.Text.Json.Nodes;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Orchestrator;
using Emulation.Radio;

namespace Emulation.Reporting;

/// <summary>Whose antenna to record, and under what name. A time that is not given is chosen around the first emergency.</summary>
internal sealed record CaptureRequest(
    string Vehicle, Band Band, string Name, double? FromMs = null, double? UntilMs = null, bool Overwrite = false)
{
    /// <summary>Puts the middle of the ISM band at 0 Hz, where that of the service channel always is.</summary>
    public bool Centred { get; init; }
}

/// <summary>A SigMF recording of one vehicle's antenna in a replayed trial.</summary>
internal sealed class Capture
{
    private const string DataExtension = SigmfOutput.DataExtension;
    private const string MetaExtension = SigmfOutput.MetaExtension;
    private const int PieceSamples = 1 << 16;

    // A signal's echoes and the tails of its interpolation outlast its direct path.
    private const long TailNs = 100_000;

    private readonly string _name;
    private int _annotations;

    private Capture(Replay replay, int vehicle, Band band, Interval span, string name)
    {
        (Replay, Vehicle, Band, _name) = (replay, vehicle, replay.On(band), name);
        SamplesPerNs = Band.Antennas.SamplesPerNs(vehicle);
        long first = (long)(span.FromNs * SamplesPerNs) & -IAntenna.Alignment;
        Samples = new(first, Math.Max(first + 1, (long)(span.UntilNs * SamplesPerNs)));
    }

    public Replay Replay { get; }

    public int Vehicle { get; }

    public BandRecord Band { get; }

    /// <summary>Whether 0 Hz is the middle of the band, and not its upper edge.</summary>
    public bool Centred { get; private init; }

    /// <summary>The form's name in the metadata and in JSON.</summary>
    public string Form => Centred ? "centred" : "band-edge";

    /// <summary>The frequency that 0 Hz stands for.</summary>
    public double FrequencyHz => Band.Links.CarrierHz + (Centred ? 0 : Band.Links.BandwidthHz / 2);

    /// <summary>The vehicle's own sample clock.</summary>
    public double SamplesPerNs { get; }

    /// <summary>Counted from time 0 of the trial.</summary>
    public SampleSpan Samples { get; }

    public Interval Span => new(TimeOf(Samples.First), TimeOf(Samples.End));

    public static async Task<Capture> WriteAsync(
        Study study, TrialResult stored, CaptureRequest request, LocalRunner runner, Action<double>? progress, CancellationToken cancellation)
    {
        int vehicle = Replay.VehicleOf(study, request.Vehicle, "--vehicle");
        Interval span = CaptureSpan.Of(study.Scenario, stored, request);
        if (!Interval.AnyOverlaps(study.Presence[vehicle], span.FromNs, span.UntilNs))
        {
            throw new BadInputException($"--vehicle: {TerminalText.Quote(request.Vehicle)} is not on the road from {Figure.Time(span.FromNs)} to {Figure.Time(span.UntilNs)}.");
        }

        // Both files are opened before the replay, which may be long.
        using var output = new SigmfOutput(request.Name, request.Overwrite);
        Replay replay = await Replay.RunAsync(study, stored, null, span, runner, progress, cancellation)
            .ConfigureAwait(false);
        var capture = new Capture(replay, vehicle, request.Band, span, output.Name)
        {
            Centred = request.Centred || request.Band != Core.Band.Ism,
        };
        capture.WriteSamples(output, cancellation);
        capture._annotations = SigmfMetadata.Write(capture, output);
        output.Finish();
        return capture;
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Summary.Format,
        ["data"] = _name + DataExtension,
        ["meta"] = _name + MetaExtension,
        ["from_ms"] = Units.NsToMs(Span.FromNs),
        ["until_ms"] = Units.NsToMs(Span.UntilNs),
        ["samples"] = Samples.Length,
        ["sample_rate"] = Band.Links.BandwidthHz,
        ["form"] = Form,
        ["frequency_hz"] = FrequencyHz,
        ["annotations"] = _annotations,
        ["replay_matches"] = Replay.Matches,
    };

    public string ToText()
    {
        Scenario scenario = Replay.Plan.Scenario;
        Fidelity fidelity = Band.Links.Band == Core.Band.Ism ? scenario.DetectedAt() : scenario.ScoredAt();
        string note = "";
        if (!scenario.UsesModem())
        {
            string scheme = TerminalText.Safe(scenario.Access.Scheme);
            note = $"{scheme} is scored at packet level, so no warning is in these samples.\n";
        }
        else if (fidelity != Fidelity.Sample)
        {
            note = $"The run was at {Spelling.Kebab(scenario.Fidelity)} fidelity: these are the samples of its "
                + "transmissions, but it did not decode them.\n";
        }

        return $"Wrote {TerminalText.Safe(_name + DataExtension)} and {TerminalText.Safe(_name + MetaExtension)}: {Samples.Length:N0} samples at {Band.Links.BandwidthHz / 1e6} MS/s "
            + $"from {Figure.Time(Span.FromNs)} to {Figure.Time(Span.UntilNs)}, with "
            + $"{Figure.Count(_annotations, "annotation")}.\n{DescribeForm()}\n{note}";
    }

    private string DescribeForm() => Centred
        ? $"Centred form: 0 Hz is the middle of the band, {FrequencyHz / 1e6} MHz."
        : $"Band-edge form: 0 Hz is the band's upper edge, {FrequencyHz / 1e6} MHz. "
            + "Add --centred for other SigMF tools, which show half of this band 150 MHz too high.";

    private long TimeOf(long sample) => (long)Math.Round(sample / SamplesPerNs);

    private void WriteSamples(SigmfOutput output, CancellationToken cancellation)
    {
        var buffer = new IqBuffer(PieceSamples);
        for (long first = Samples.First; first < Samples.End; first += PieceSamples)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(PieceSamples, Samples.End - first);
            Iq piece = buffer.Slice(0, (count + IAntenna.Alignment - 1) & -IAntenna.Alignment);
            Band.Antennas.For(Vehicle, Band.At(Vehicle, TimeOf(first) - TailNs, TimeOf(first + piece.Length) + TailNs), TimeOf(first)).Read(first, piece);
            output.WriteSamples(piece.Slice(0, count), centresIsmBand: Centred && Band.Links.Band == Core.Band.Ism);
        }
    }
}
