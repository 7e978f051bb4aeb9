using Emulation.Core;

namespace Emulation.Schemes;

/// <summary>
/// VeMAC: each vehicle acquires a slot that nobody within two hops uses, and sends there in every frame. The headers
/// of its neighbours tell it whether they heard it.
/// </summary>
internal sealed class Vemac(VemacSettings settings) : VehicleProtocol
{
    private readonly Frame _frame = new(settings);
    private readonly List<(WarningMessage Warning, long DueAtNs)> _waiting = [];
    private Neighbourhood _neighbours = null!;
    private Packet? _heartbeat;
    private Claim? _claim;
    private int _framesWithoutSlot;

    public static Part Part { get; } = Part.Scheme<VemacSettings>("vemac", Describe, settings => new Vemac(settings));

    public override void OnStart()
    {
        _neighbours = new Neighbourhood(_frame, Radio, NeighbourTable.IdOf(Vehicle));

        // A newcomer listens for a whole frame first.
        SetTimer(_frame.NextStartOf(0, NowNs + _frame.LengthNs), OnFrame);
    }

    public override void OnHeartbeat(Packet heartbeat) => _heartbeat = heartbeat;

    public override void OnWarning(WarningMessage warning) =>
        SendWarning(warning, NowNs + DeadlineNs, copies: (int)Setting("access.copies")!.Value);

    public override void OnForward(WarningMessage warning, long dueAtNs) => SendWarning(warning, dueAtNs, copies: 1);

    private static SchemeTraits Describe(VemacSettings settings)
    {
        var slots = new SlotWaveform
        {
            PacketNs = settings.PacketNs(),
            HeaderSinrDb = settings.SinrDb,
            DataSinrDb = settings.SinrDb,
        };
        string way = settings.Warnings switch
        {
            WarningPolicy.OwnSlot => "waits for its sender's own slot, if it has one",
            WarningPolicy.ExtraSlot => "draws a further slot from those of the whole frame that seem free",
            _ => "uses its sender's own slot and slots that seem free, if any come before the deadline",
        };
        return new SchemeTraits(slots)
        {
            CarriesHeartbeats = true,
            Forwards = true,
            RecallNs = new Frame(settings).LengthNs,
            Explanation = $"vemac has no interrupt: the warning {way}.",
        };
    }

    // A vehicle without a slot draws one as each frame begins.
    private void OnFrame()
    {
        ReleaseIfMissed();
        Count("frames");
        if (_claim is { SentAtNs: not null })
        {
            Count("frames_with_slot");
        }

        if (_claim is null)
        {
            _claim = DrawSlot() is { } slot ? new Claim(slot) : null;
            _framesWithoutSlot++;
        }

        if (_claim is { } claim)
        {
            SetTimer(_frame.NextStartOf(claim.Slot, NowNs), OnOwnSlot);
        }

        SetTimer(NowNs + _frame.LengthNs, OnFrame);
    }

    private void OnOwnSlot()
    {
        ReleaseIfMissed();
        if (_claim is not { } claim)
        {
            return;
        }

        if (claim is { SentAtNs: not null, IsConfirmed: false })
        {
            claim.IsConfirmed = true;
            _framesWithoutSlot = 0;
            Count("slots_acquired");
        }

        claim.SentAtNs = NowNs;
        claim.Table = _neighbours.Table(NowNs);
        Packet packet = (_heartbeat ?? new Packet()) with { Header = claim.Table, Warning = TakeWarning() };
        _heartbeat = null;
        Send(packet);
    }

    // A newcomer needs every header to list it. An owner forgives a neighbour that it had not heard before.
    private void ReleaseIfMissed()
    {
        if (_claim is { SentAtNs: long sentAtNs } claim
            && _neighbours.WasMissed(sentAtNs, NowNs, known: claim.IsConfirmed ? claim.Table : null))
        {
            Count(claim.IsConfirmed ? "merging_collisions" : "access_collisions");
            _claim = null;
        }
    }

    private int? DrawSlot()
    {
        bool[] taken = TakenSlots();
        bool borrows = _framesWithoutSlot >= settings.BorrowAfterFrames;
        int[] free = [.. _frame.SetOf(HeadingDeg, borrows).Where(slot => !taken[slot])];
        return free.Length == 0 ? null : free[Random.Next(free.Length)];
    }

    private bool[] TakenSlots()
    {
        bool[] taken = _neighbours.TakenSlots(NowNs);
        if (_claim is { } claim)
        {
            taken[claim.Slot] = true;
        }

        return taken;
    }

    private bool IsInTime(long startNs, long dueAtNs) => startNs + settings.PacketNs() <= dueAtNs;

    // A packet has room for one warning.
    private WarningMessage? TakeWarning()
    {
        _waiting.RemoveAll(waiting => !IsInTime(NowNs, waiting.DueAtNs));
        if (_waiting.Count == 0)
        {
            return null;
        }

        WarningMessage oldest = _waiting[0].Warning;
        _waiting.RemoveAt(0);
        return oldest;
    }

    private void SendWarning(WarningMessage warning, long dueAtNs, int copies)
    {
        if (settings.Warnings == WarningPolicy.ExtraSlot)
        {
            AcquireExtraSlot(warning, dueAtNs);
            return;
        }

        _waiting.RemoveAll(waiting => waiting.DueAtNs < NowNs);
        _waiting.Add((warning, dueAtNs));
        if (settings.Warnings == WarningPolicy.Unconfirmed)
        {
            SendUnconfirmed(warning, dueAtNs, copies);
        }
    }

    private void AcquireExtraSlot(WarningMessage warning, long dueAtNs)
    {
        long? drawnNs = DrawSlot() is { } slot ? _frame.NextStartOf(slot, NowNs) : null;
        if (drawnNs is not { } startNs || !IsInTime(startNs, dueAtNs))
        {
            return;
        }

        SetTimer(startNs, () => SendAlone(warning));
        SetTimer(startNs + _frame.LengthNs, () =>
        {
            if (NowNs < dueAtNs && _neighbours.WasMissed(startNs, NowNs, known: null))
            {
                AcquireExtraSlot(warning, dueAtNs);
            }
        });
    }

    private void SendUnconfirmed(WarningMessage warning, long dueAtNs, int copies)
    {
        bool[] taken = TakenSlots();
        List<long> startsNs =
        [
            .. Enumerable.Range(0, _frame.Slots)
                .Where(slot => !taken[slot])
                .Select(slot => _frame.NextStartOf(slot, NowNs))
                .Where(startNs => IsInTime(startNs, dueAtNs)),
        ];
        for (int copy = 0; copy < copies && startsNs.Count > 0; copy++)
        {
            int drawn = Random.Next(startsNs.Count);
            SetTimer(startsNs[drawn], () => SendAlone(warning));
            startsNs.RemoveAt(drawn);
        }
    }

    private void SendAlone(WarningMessage warning) =>
        Send(new Packet { Warning = warning, Header = _neighbours.Table(NowNs) });

    // Two of a vehicle's own packets may have drawn one slot.
    private void Send(Packet packet)
    {
        if (!Radio.Send(packet, NowNs))
        {
            Count("transmissions_dropped");
        }
    }

    /// <summary>The slot that the vehicle has drawn.</summary>
    private sealed class Claim(int slot)
    {
        public int Slot => slot;

        /// <summary>Whether a whole frame of headers has acknowledged it.</summary>
        public bool IsConfirmed { get; set; }

        /// <summary>When it last sent there.</summary>
        public long? SentAtNs { get; set; }

        /// <summary>The header that it sent then.</summary>
        public byte[]? Table { get; set; }
    }
}
