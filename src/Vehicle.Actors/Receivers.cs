using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Vehicles;

/// <summary>
/// The signal processing that a partition's vehicles take turns on. It keeps nothing of one vehicle's turn for the
/// next, and a channel lends out one antenna at a time, so a megabyte of scratch space serves them all.
/// </summary>
internal sealed class Receivers(Scenario scenario, AccessRules access)
{
    private InterruptDetector? _detector;
    private WarningReceiver? _modem;

    public AccessRules Access => access;

    public double WarningSamplesPerNs { get; } = scenario.Access.BandwidthMhz / 1e3;

    public InterruptDetector Detector => _detector ??= InterruptDetector.Create(DetectorSettings.Of(scenario));

    public WarningReceiver Modem => _modem ??= new(
        new(WarningSamplesPerNs * 1e9, scenario.SearchHz(), access.Cancels ? Pattern : null, scenario.Radio.PreambleSinrDb));

    /// <summary>What the modem has heard in the turn of the vehicle that is being scored.</summary>
    public ReceiverState Scored { get; } = new();

    /// <summary>Call between trials.</summary>
    public void ForgetMessages() => _modem?.ForgetMessages();

    private double[] Pattern(WarningMessage message) => [.. access.Place(message).Select(offsetNs => offsetNs * WarningSamplesPerNs)];
}
