using Emulation.Core;
using Emulation.Core.Scenarios.Input;

namespace Emulation.Orchestrator;

/// <summary>Reads the YAML file that the coordinator and its workers share.</summary>
internal sealed class ClusterFile
{
    public const int DefaultPort = 25520;
    public const int MaxWorkers = 256;

    private const int Version = 1;
    private const double MaxSeconds = 7 * 24 * 3600;

    private readonly Problems _problems = new();

    public static ClusterSettings Read(string path)
    {
        var source = new Source(path, named => Path.GetFullPath(Path.Combine(Path.GetDirectoryName(path) ?? "", named)));
        return File.Exists(path)
            ? new ClusterFile().Bind(YamlReader.Read(ScenarioFile.Read(path, source), source), TerminalText.Safe(path))
            : throw new Origin(source).Refusal("there is no such cluster file.");
    }

    private ClusterSettings Bind(Node root, string name)
    {
        var defaults = new ClusterSettings();
        Mapping top = Section(root, "a cluster file", "version", "coordinator", "min_workers", "wait_s", "lost_after_s", "stalled_after_s", "tls", "insecure");
        Mapping coordinator = Section(top.Find("coordinator")?.Value, "coordinator", "host", "port");
        Mapping tls = Section(top.Find("tls")?.Value, "tls", "authority", "certificate", "key");
        Whole(top, "version", 1, Version);
        var settings = new ClusterSettings
        {
            Source = name,
            CoordinatorHost = Value(coordinator, "host", "an IP address or a host's name", text => ClusterSettings.IsHost(text) ? text : null) ?? defaults.CoordinatorHost,
            CoordinatorPort = Whole(coordinator, "port", 1, ushort.MaxValue) ?? DefaultPort,
            MinWorkers = Whole(top, "min_workers", 1, MaxWorkers) ?? defaults.MinWorkers,
            Wait = Seconds(top, "wait_s") ?? defaults.Wait,
            LostAfter = Seconds(top, "lost_after_s") ?? defaults.LostAfter,
            StalledAfter = Seconds(top, "stalled_after_s") ?? defaults.StalledAfter,
            Insecure = Value(top, "insecure", "true or false", text => bool.TryParse(text, out bool on) ? on : (bool?)null) ?? false,
        };
        string[] files = top.Find("tls") is null ? [] : [FileAt(tls, "authority"), FileAt(tls, "certificate"), FileAt(tls, "key")];
        if (settings.Insecure && top.Find("tls") is { } both)
        {
            _problems.Add(both.Origin, "'tls' and 'insecure: true' contradict each other. Remove one.");
        }

        _problems.ThrowIfAny();
        return files is [var authority, var certificate, var key] ? settings with { Tls = ClusterTls.Load(authority, certificate, key) } : settings;
    }

    private Mapping Section(Node? node, string name, params string[] keys)
    {
        if (node is not Mapping mapping)
        {
            if (node is not null)
            {
                _problems.Add(node.Origin, $"{name} must be a mapping with the keys {Spelling.Series(keys, "and")}, not {node.Describe()}.");
            }

            return new(default, []);
        }

        foreach (Entry entry in mapping.Entries)
        {
            if (!keys.Contains(entry.Key, StringComparer.OrdinalIgnoreCase))
            {
                _problems.Add(entry.Origin, $"unknown key {TerminalText.Quote(entry.Key)} in {name}. The nearest valid key is '{Spelling.Nearest(entry.Key, keys)}'.");
            }
            else if (!ReferenceEquals(mapping.Find(entry.Key), entry))
            {
                _problems.Add(entry.Origin, $"{entry.Key} is given twice.");
            }
        }

        return mapping;
    }

    private T? Value<T>(Mapping section, string key, string expected, Func<string, T?> parse)
    {
        if (section.Find(key)?.Value is not { IsEmpty: false } node)
        {
            return default;
        }

        T? value = node is Scalar scalar ? parse(scalar.Text.Trim()) : default;
        if (value is null)
        {
            _problems.Add(node.Origin, $"{key} must be {expected}, not {node.Describe()}.");
        }

        return value;
    }

    private int? Whole(Mapping section, string key, int min, int max) => Value(
        section, key, min == max ? $"{min}" : $"a whole number from {min} to {max}", text => Numbers.Whole(text) is { } value && value >= min && value <= max ? (int?)value : null);

    private TimeSpan? Seconds(Mapping section, string key) => Value(
        section, key, $"a number from 1 to {MaxSeconds}", text => Numbers.Real(text) is >= 1 and <= MaxSeconds and var value ? TimeSpan.FromSeconds(value) : (TimeSpan?)null);

    private string FileAt(Mapping tls, string key)
    {
        if (tls.Origin.Source is not null && tls.Find(key)?.Value is not { IsEmpty: false })
        {
            _problems.Add(tls.Origin, $"tls needs '{key}', the path of a PEM file.");
        }

        string? Existing(string text) => !text.Contains('\0') && tls.Origin.Source!.Resolve(text) is var file && File.Exists(file) ? file : null;
        return Value(tls, key, "the path of an existing file, relative to this one ('v2xemu certificates' makes them)", Existing) ?? "";
    }
}
