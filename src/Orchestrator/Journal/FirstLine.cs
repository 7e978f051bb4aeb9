using System.Numerics;
using System.Text;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>The line of text with which a journal begins, and which names its format.</summary>
internal static class FirstLine
{
    private const string Magic = "v2xemu journal ";

    public static int Bytes { get; } = Of(TrialJournal.Format).Length;

    public static byte[] Of(int format) => Encoding.ASCII.GetBytes($"{Magic}{format}\n");

    /// <summary>Throws unless this is a journal that can be read.</summary>
    /// <param name="head">The file's first bytes, which may be cut short or damaged.</param>
    /// <param name="recordedFormat">The format that the record of the study gives, if one was found.</param>
    /// <param name="path">The file.</param>
    public static void Require(byte[] head, int? recordedFormat, string path)
    {
        if (Enumerable.Range(1, TrialJournal.Format).Any(format => Of(format).AsSpan().StartsWith(head)))
        {
            return;
        }

        string line = Encoding.ASCII.GetString(head).Split('\n')[0];
        bool namesFormat = line.StartsWith(Magic, StringComparison.Ordinal) && line.Length > Magic.Length
            && line[Magic.Length..].All(char.IsAsciiDigit);
        if (recordedFormat is { } recorded && (!namesFormat || FlippedBits(head, Of(recorded)) == 1))
        {
            return;
        }

        throw namesFormat
            ? LaterFormat(path, $"format {line[Magic.Length..]}")
            : new BadInputException($"{TerminalText.Safe(path)}: this is not a v2xemu journal.");
    }

    public static BadInputException LaterFormat(string path, string format = "a later format") => new(
        $"{TerminalText.Safe(path)}: this journal has {format}, "
        + $"and this v2xemu reads up to format {TrialJournal.Format}. Use the v2xemu that wrote it.");

    private static int FlippedBits(byte[] found, byte[] expected) =>
        found.Zip(expected).Sum(pair => BitOperations.PopCount((uint)(pair.First ^ pair.Second)));
}
