// A protocol: slotted ALOHA. A warning goes out in a few random slots, each time on a random sub-channel.
//   dotnet run -c Release slotted.cs -- run slotted.yaml
#:project ../src/CommandLine/CommandLine.csproj
#:property PublishAot=false

using Emulation;
using Emulation.Core;

Part slotted = Part.Scheme<SlottedSettings>("slotted", Slotted.Describe, settings => new Slotted(settings));
return await CommandLine.RunAsync(args, slotted);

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
            string cause = $"{Copies} slots of {SlotUs} µs do not fit before the deadline.";
            scenario.Refuse(cause, "slotted.copies", "slotted.slot_us");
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
        long slotNs = settings.SlotUs * 1000;
        long untilNs = NowNs + DeadlineNs;

        // The slots that begin after now and end in time, in random order.
        var slots = new List<long>();
        for (long slot = (NowNs / slotNs) + 1; (slot + 1) * slotNs <= untilNs; slot++)
        {
            slots.Insert(Random.Next(slots.Count + 1), slot);
        }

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
