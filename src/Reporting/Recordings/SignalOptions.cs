using Emulation.Core;

namespace Emulation.Reporting;

/// <summary>The values that a waveform's or a decoder's settings may have. They are those of a scenario.</summary>
internal static class SignalOptions
{
    public const double WidestSearchHz = 1e6;

    public static int[] Ns { get; } = [64, 128, 256, 512, 1024, 2048, 4096];

    public static int[] Qs { get; } = [31, 63, 127, 255];

    public static int[] BandwidthsMhz { get; } = [20, 40];

    public static string Describe(int[] choices) => Spelling.Series(Array.ConvertAll(choices, choice => $"{choice}"));

    /// <summary>An option's value, which may be absent.</summary>
    public static int? Checked(string option, int? value, int[] choices) =>
        value is null || choices.Contains(value.Value)
            ? value
            : throw new BadInputException($"{option} must be {Describe(choices)}, not {value}.");
}
