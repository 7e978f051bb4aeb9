using System.Text.Json;
using Emulation.Channels;
using Emulation.Core;
using Emulation.World;

namespace Emulation.Reporting;

/// <summary>Writes a capture's <c>.sigmf-meta</c>. Its annotations are ground truth, which the vehicle's receiver never sees.</summary>
internal static class SigmfMetadata
{
    /// <summary>Returns the number of annotations.</summary>
    public static int Write(Capture capture, SigmfOutput output)
    {
        Links links = capture.Band.Links;
        using Utf8JsonWriter json = output.StartMetadata(links.BandwidthHz, Describe(capture));
        WriteGlobal(json, capture);
        json.WriteStartArray("captures");
        json.WriteStartObject();
        json.WriteNumber("core:sample_start", 0);
        json.WriteNumber("core:global_index", capture.Samples.First);
        json.WriteNumber("core:frequency", capture.FrequencyHz);
        json.WriteEndObject();
        json.WriteEndArray();

        var outages = new List<Interval>();
        links.Plan.Faults.AddOutages(capture.Vehicle, links.Band, outages);
        IEnumerable<Annotation> annotations =
        [
            .. capture.Band.At(capture.Vehicle, capture.Span.FromNs, capture.Span.UntilNs).Select(arrival => Of(capture, arrival)),
            .. outages.Select(outage => new Annotation("blank: receiver off for a fault", outage.FromNs, outage.UntilNs, facts => facts.WriteString("v2xemu:kind", "outage"))),
        ];
        int count = 0;
        json.WriteStartArray("annotations");
        foreach (Annotation annotation in annotations.OrderBy(annotation => annotation.FromNs))
        {
            count += Write(json, capture, annotation) ? 1 : 0;
        }

        json.WriteEndArray();
        json.WriteEndObject();
        return count;
    }

    private static string Describe(Capture capture)
    {
        string form = capture.Centred
            ? "0 Hz is the middle of the band."
            : "0 Hz is the upper edge of the band, which lies from 0 to -150 MHz. "
                + "Negate every other sample to centre it on 5.8 GHz.";
        string id = capture.Replay.NameOf(capture.Vehicle);
        return $"The emulated antenna of {id} in trial {capture.Replay.Plan.Trial}, "
            + $"scaled so that thermal noise has unit power. {form}";
    }

    private static void WriteGlobal(Utf8JsonWriter json, Capture capture)
    {
        (Links links, string id) = (capture.Band.Links, capture.Replay.NameOf(capture.Vehicle));
        json.WriteString("v2xemu:vehicle", id);
        json.WriteString("v2xemu:band", Spelling.Kebab(links.Band));
        json.WriteString("v2xemu:form", capture.Form);
        json.WriteNumber("v2xemu:seed", links.Plan.Scenario.Seed);
        json.WriteNumber("v2xemu:trial", links.Plan.Trial);
        json.WriteNumber("v2xemu:from_ms", Units.NsToMs(capture.Span.FromNs));
        json.WriteNumber("v2xemu:noise_dbm", Math.Round(Units.ToDb(links.NoiseMw), 3));
        json.WriteBoolean("v2xemu:replay_matches", capture.Replay.Matches);
        json.WriteNumber("v2xemu:search_hz", links.Plan.Scenario.SearchHz());
        if (links.Band == Band.Ism)
        {
            json.WriteNumber("v2xemu:n", links.Plan.Scenario.Interrupt.N);
            json.WriteNumber("v2xemu:q", links.Plan.Scenario.Interrupt.Q);
        }

        json.WriteEndObject();
    }

    private static Annotation Of(Capture capture, Arrival arrival)
    {
        Emission emission = arrival.Emission;
        bool own = emission.Source == capture.Vehicle;
        (string source, string what) = (capture.Replay.NameOf(emission.Source), Figure.NameOf(emission.Kind));
        Span<RadioPath> paths = stackalloc RadioPath[LinkModel.MaxPaths];
        RadioPath direct = own || capture.Band.Links.Paths(emission, capture.Vehicle, paths) == 0 ? default : paths[0];
        return new(own ? $"blank: own {what}" : $"{what} from {source}", emission.StartNs + direct.DelayNs, emission.EndNs + direct.DelayNs, json =>
        {
            json.WriteString("v2xemu:kind", Spelling.Kebab(emission.Kind));
            json.WriteString("v2xemu:source", source);
            json.WriteBoolean("v2xemu:cut", emission.WasCut);
            if (!own)
            {
                json.WriteNumber("v2xemu:snr_db", Math.Round(Units.ToDb(arrival.Snr), 2));
                json.WriteNumber("v2xemu:offset_hz", Math.Round(direct.OffsetHz, 1));
                json.WriteNumber("v2xemu:distance_m", Math.Round(capture.Replay.DistanceM(emission.Source, capture.Vehicle, emission.StartNs), 2));
            }
        });
    }

    // An annotation starts at the nearest sample, which is where a correlation peaks.
    private static bool Write(Utf8JsonWriter json, Capture capture, Annotation annotation)
    {
        double Position(double timeNs) => (timeNs * capture.SamplesPerNs) - capture.Samples.First;
        long Within(double timeNs) => (long)Math.Clamp(Math.Round(Position(timeNs)), 0, capture.Samples.Length);
        (long first, long end) = (Within(annotation.FromNs), Within(annotation.UntilNs));
        if (first >= end)
        {
            return false;
        }

        json.WriteStartObject();
        json.WriteNumber("core:sample_start", first);
        json.WriteNumber("core:sample_count", end - first);
        json.WriteString("core:label", annotation.Label);
        json.WriteNumber("v2xemu:exact_start", Math.Round(Position(annotation.FromNs), 3));
        annotation.WriteFacts(json);
        json.WriteEndObject();
        return true;
    }

    private sealed record Annotation(string Label, double FromNs, double UntilNs, Action<Utf8JsonWriter> WriteFacts);
}
