using Akka.Actor;
using Emulation.Core;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Vehicles;

/// <summary>One vehicle. It drives its MAC through virtual time, and runs its receivers on the antennas that channels lend it.</summary>
internal sealed class VehicleActor(int vehicle, Receivers receivers) : UntypedActor
{
    private readonly CorrelatorHistory _history = new();

    // What the modem has heard so far, while the vehicle decodes warnings as they arrive.
    private ReceiverState? _listening;

    protected override void OnReceive(object message)
    {
        if (message is not Begin { Plan: var plan })
        {
            Unhandled(message);
            return;
        }

        if (_history.Chunks.Count > 0)
        {
            receivers.Detector.Trim(_history, long.MinValue);
        }

        _listening = null;
        receivers.ForgetMessages();
        var mac = new VehicleMac(vehicle, plan, receivers.Access);
        Sender.Tell(mac.Step(new(plan.StartNs, Events: [])));
        Become(next => InTrial(next, plan, mac));
    }

    private void InTrial(object message, TrialPlan plan, VehicleMac mac)
    {
        switch (message)
        {
            case Step step:
                Sender.Tell(mac.Step(step));
                break;
            case ScanInterrupts scan:
                Sender.Tell(Scan(scan, plan));
                break;
            case DecodeWarnings decode:
                Sender.Tell(Decode(decode, plan));
                break;
            case ListenForWarnings listen:
                Sender.Tell(Listen(listen, plan));
                break;
            case StopListening:
                _listening = null;
                Sender.Tell(new WarningsDecoded(vehicle, [], []));
                break;
            case ReportAt report:
                Sender.Tell(mac.Report(report.NowNs));
                break;
            default:
                OnReceive(message);
                break;
        }
    }

    private InterruptsScanned Scan(ScanInterrupts scan, TrialPlan plan)
    {
        // A PIS makes this vehicle transmit once it is processed, so scanning beyond that would be wasted.
        long lagsAfterPis = (long)(plan.Scenario.ProcessingNs() * plan.Scenario.Interrupt.Band.SamplesPerNs());
        var found = new List<Detection>();
        long reached = 0;
        foreach (SampleSpan lags in scan.Lags)
        {
            reached = receivers.Detector.Scan(scan.Antenna, lags, found, scan.NoisePower, lagsAfterPis, _history);
            if (reached < lags.End)
            {
                break;
            }
        }

        receivers.Detector.Trim(_history, scan.SettledSample);
        return new(vehicle, found, reached);
    }

    private WarningsDecoded Decode(DecodeWarnings decode, TrialPlan plan)
    {
        ReceiverState heard = receivers.Scored;
        if (decode.IsFirst)
        {
            heard.Clear();
        }

        List<DecodedWarning> warnings = receivers.Modem.Continue(
            heard, decode.Antenna, decode.Spans, decode.KnownToSample, ResidualShares(plan));
        bool isLast = decode.KnownToSample == Units.Never;
        return new(vehicle, warnings, isLast ? [.. heard.Cancellations()] : []);
    }

    private WarningsDecoded Listen(ListenForWarnings listen, TrialPlan plan)
    {
        _listening ??= new();
        List<DecodedWarning> warnings = receivers.Modem.Continue(
            _listening, listen.Antenna, listen.Spans, listen.KnownToSample, ResidualShares(plan));
        return new(vehicle, warnings, []);
    }

    private Func<long, double> ResidualShares(TrialPlan plan) =>
        sample => plan.Faults.ResidualShare(vehicle, (long)(sample / receivers.WarningSamplesPerNs));
}
