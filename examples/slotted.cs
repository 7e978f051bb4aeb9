// A protocol: slotted ALOHA. A warning goes out in a few random slots before its deadline, each on a random sub-channel.
//   dotnet run -c Release slotted.cs -- run slotted.yaml
#:project ../src/CommandLine/CommandLine.csproj
#:property PublishAot=false

using Emulation;
using Emulation.Core;

return await CommandLine.RunAsync(args, Part.Scheme<SlottedSettings>("slotted", Slotted.Describe, settings => new Slotted(settings)));

/// <summary>The keys of the scenario's section "slotted".</summary>
internal sealed record SlottedSettings : PartSettings
{
    [Setting("How many slots a warning is sent in.", 1, 100)]
    public int Copies { get; init; } = 3;

    [Setting("The length of a slot.", 20, 5000)]
    public int SlotUs { get; init; } = 250;

    [Setting("Sub-channels of 2 MHz each.", 1, 20)]
    public int SubChannels { get; init; } = 5;

    public override void Check(ScenarioCheck scenario)
    {
        // Up to one slot is lost in waiting for the next to begin.
        if ((Copies + 1) * SlotUs > scenario.Setting("warnings.deadline_ms") * 1000)
        {
            scenario.Refuse($"{Copies} slots of {SlotUs} µs do not fit before the deadline.", "slotted.copies", "slotted.slot_us");
        }
    }
}

/// <summary>Each vehicle has one of these.</summary>
internal sealed class Slotted(SlottedSettings settings) : VehicleProtocol
{
    public static SchemeTraits Describe(SlottedSettings settings)
    {
        var waveform = new SlotWaveform(Band.Control)
        {
            PacketNs = settings.SlotUs * 1000,
            SubChannels = settings.SubChannels,
            SubChannelHz = 2e6,
        };
        return new SchemeTraits(waveform) { Explanation = "The sender picks its slots and sub-channels at random." };
    }

    public override void OnWarning(WarningMessage warning)
    {
        // The slots that begin after now and end by the deadline.
        long slotNs = settings.SlotUs * 1000;
        long first = (NowNs / slotNs) + 1;
        long end = (NowNs + DeadlineNs) / slotNs;
        long[] slots = [.. Enumerable.Range(0, (int)(end - first)).Select(i => first + i)];

        Random.Shuffle(slots);
        foreach (long slot in slots.Take(settings.Copies))
        {
            var place = new SubChannels(First: Random.Next(settings.SubChannels), Count: 1);
            if (Radio.Send(new Packet { Warning = warning, SubChannels = place }, slot * slotNs))
            {
                Count("slots_used");
            }
        }
    }
}
