using System.Text;

namespace Emulation.Core.Scenarios.Input;

/// <summary>Turns a scenario file's bytes into text, whichever editor saved it.</summary>
internal static class ScenarioFile
{
    public static string Read(string path, Source source)
    {
        try
        {
            // A pipe has no length to ask for, so the limit is also kept while reading.
            using FileStream file = File.OpenRead(path);
            using var bytes = new MemoryStream();
            CheckSize(file.CanSeek ? file.Length : 0, source);
            byte[] block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0;)
            {
                CheckSize(bytes.Length + count, source);
                bytes.Write(block, 0, count);
            }

            return Decode(bytes.ToArray());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new Origin(source).Refusal($"cannot be read: {error.Message}");
        }
    }

    public static void CheckSize(long bytes, Source source)
    {
        if (bytes > ScenarioLimits.FileBytes)
        {
            throw new Origin(source).Refusal($"is larger than the limit of {ScenarioLimits.FileBytes >> 20} MiB for a scenario.");
        }
    }

    /// <summary>
    /// Detects the encoding as YAML 1.2 does (section 5.2). Bytes of a legacy code page become U+FFFD,
    /// which is harmless in a comment and refused in a value.
    /// </summary>
    public static string Decode(byte[] bytes) => (bytes switch
    {
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, _, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => Encoding.UTF32,
        [0xFE, 0xFF, ..] or [0, _, ..] => Encoding.BigEndianUnicode,
        [0xFF, 0xFE, ..] or [_, 0, ..] => Encoding.Unicode,
        _ => Encoding.UTF8,
    }).GetString(bytes);
}
