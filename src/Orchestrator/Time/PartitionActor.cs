using Akka.Actor;
using Emulation.Channels;
using Emulation.Core;
using Emulation.Core.Scenarios;
using Emulation.Vehicles;

namespace Emulation.Orchestrator;

/// <summary>Actors that take the place of some vehicles or channels, for tests.</summary>
internal sealed record StandIns(IReadOnlyDictionary<int, Props> Vehicles, IReadOnlyDictionary<Band, Props> Channels);

/// <summary>
/// Parent of some vehicles and of their three channels. In each window it first lets the channels work out what the
/// vehicles hear, then steps the vehicles that have something to do. It serves any number of trials in turn.
/// </summary>
internal sealed class PartitionActor(Study study, int partition, int partitions, StandIns? standIns = null) : UntypedActor
{
    private static readonly Band[] Bands = Enum.GetValues<Band>();

    private readonly Dictionary<int, IActorRef> _vehicles = [];
    private readonly IActorRef[] _channels = new IActorRef[Bands.Length];
    private PartitionAgenda _agenda = new(0);
    private IActorRef _clock = ActorRefs.Nobody;
    private long _untilNs;
    private int _awaited;

    protected override void PreStart()
    {
        Territory territory = study.Territory(partition, partitions);
        var receivers = new Receivers(study.Scenario, study.Access);
        string dispatcher = Context.Props.Dispatcher;
        foreach (int vehicle in territory.Vehicles)
        {
            _vehicles[vehicle] = Context.ActorOf(
                standIns?.Vehicles.GetValueOrDefault(vehicle) ?? ActorRecipe.Of(() => new VehicleActor(vehicle, receivers), dispatcher), $"vehicle-{vehicle}");
        }

        foreach (Band band in Bands)
        {
            _channels[(int)band] = Context.ActorOf(
                standIns?.Channels.GetValueOrDefault(band)
                    ?? ActorRecipe.Of(() => new ChannelActor(band, territory, _vehicles), dispatcher),
                Spelling.Kebab(band));
        }
    }

    // A restarted actor would have lost its state, and the trial would go on wrongly.
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(
        error =>
        {
            _clock.Tell(TrialFailed.Of(error));
            return Directive.Stop;
        });

    protected override void PreRestart(Exception reason, object message) => _clock.Tell(TrialFailed.Of(reason));

    protected override void OnReceive(object message)
    {
        _clock = Sender;
        switch (message)
        {
            case BeginTrial begin:
                _agenda = new(_vehicles.Count, partitions, study.Scenario.WarningBand())
                {
                    BandsInteract = study.Scenario.BandsInteract(),
                };
                TellAll(new Begin(study.Plan(begin.Request)), null);
                Become(Stepping);
                break;
            case AdvancePartition window:
                OpenWindow(window);
                break;
            case ReportPartition report:
                TellAll(new ReportAt(report.NowNs), new ReportChannel());
                (List<VehicleReport> vehicles, List<ChannelReport> channels) = ([], []);
                Become(next => Reporting(next, vehicles, channels));
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    private void TellAll(object toVehicles, object? toChannels)
    {
        _awaited = _vehicles.Count + _channels.Length;
        foreach (IActorRef vehicle in _vehicles.Values)
        {
            vehicle.Tell(toVehicles);
        }

        foreach (IActorRef channel in _channels)
        {
            channel.Tell(toChannels ?? toVehicles);
        }
    }

    private void OpenWindow(AdvancePartition window)
    {
        _untilNs = window.UntilNs;
        foreach (Band band in Bands)
        {
            if (_agenda.WorkFor(band, window) is { } work)
            {
                _channels[(int)band].Tell(work);
                _awaited++;
            }
        }

        if (_awaited > 0)
        {
            Become(Listening);
        }
        else
        {
            StepVehicles();
        }
    }

    private void Listening(object message)
    {
        _agenda.Take((ChannelAdvanced)message);
        if (--_awaited == 0)
        {
            StepVehicles();
        }
    }

    private void StepVehicles()
    {
        while (_agenda.NextStep(_untilNs) is var (vehicle, step))
        {
            _vehicles[vehicle].Tell(step);
            _awaited++;
        }

        if (_awaited > 0)
        {
            Become(Stepping);
        }
        else
        {
            CloseWindow();
        }
    }

    private void Stepping(object message)
    {
        // Channels answer here only at the start of a trial.
        if (message is Stepped stepped)
        {
            _agenda.Take(stepped);
        }
        else
        {
            _agenda.Take((ChannelAdvanced)message);
        }

        if (--_awaited == 0)
        {
            CloseWindow();
        }
    }

    private void CloseWindow()
    {
        _clock.Tell(_agenda.Close());
        Become(OnReceive);
    }

    private void Reporting(object message, List<VehicleReport> vehicles, List<ChannelReport> channels)
    {
        if (message is VehicleReport vehicle)
        {
            vehicles.Add(vehicle);
        }
        else
        {
            channels.Add((ChannelReport)message);
        }

        if (--_awaited == 0)
        {
            var counts = new TrafficCounts();
            var figures = new PartCounts();
            foreach (VehicleReport report in vehicles)
            {
                counts.Add(report.Counts);
                figures.Add(report.Figures);
            }

            VehicleOutcome[] outcomes = [.. vehicles.ConvertAll(report => new VehicleOutcome(report.Vehicle, report.State, report.Heard, report.SilencedAtNs, report.RelayedAtNs))];
            channels.Sort((a, b) => a.Band - b.Band);
            channels.ForEach(channel => counts.Add(channel.Counts));
            TraceEntry[] trace = [.. channels.SelectMany(channel => channel.Trace)];
            _clock.Tell(new PartitionReport(outcomes, counts, trace) { Figures = figures });
            Become(OnReceive);
        }
    }
}
