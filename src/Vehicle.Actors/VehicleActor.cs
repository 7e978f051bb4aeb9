using Akka.Actor;
using Emulation.Core;
using Emulation.Protocol;
using Emulation.Radio;

namespace Emulation.Vehicles;

/// <summary>One vehicle. It drives its MAC through virtual time, and runs its receivers on the antennas that channels lend it.</summary>
internal sealed class VehicleActor(int vehicle, Receivers receivers) : UntypedActor
{
    private readonly CorrelatorHistory _history = new();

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

        var mac = new VehicleMac(vehicle, plan, receivers.Access);
        Sender.Tell(mac.Step(0, []));
        Become(next => InTrial(next, plan, mac));
    }

    private void InTrial(object message, TrialPlan plan, VehicleMac mac)
    {
        switch (message)
        {
            case Step step:
                Sender.Tell(mac.Step(step.UntilNs, step.Events));
                break;
            case ScanInterrupts scan:
                Sender.Tell(Scan(scan, plan));
                break;
            case DecodeWarnings decode:
                Sender.Tell(Decode(decode, plan));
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
        long lagsAfterPis = (long)(plan.Scenario.ProcessingNs() * Timing.IsmSamplesPerNs);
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
        List<Cancellation>? cancellations = decode.ListCancellations ? [] : null;
        List<DecodedWarning> warnings = receivers.Modem.Receive(
            decode.Antenna, decode.Spans, cancellations, sample => plan.Faults.ResidualShare(vehicle, (long)(sample / receivers.WarningSamplesPerNs)));
        return new(vehicle, warnings, cancellations ?? []);
    }
}
