using Emulation.Core;

namespace Emulation.Channels;

/// <summary>Writes the <see cref="SlotLog"/> of a partition's vehicles, one slot after another.</summary>
internal sealed class SlotRecorder(int roadVehicles, int subChannels)
{
    private const int LeastRoom = 64;

    // The slot under way. A record keeps only the vehicles that measured, since most of a trace's are not on the road.
    private readonly List<Transmission> _packets = [];
    private readonly List<LoggedHeader> _headers = [];
    private readonly List<int> _measuring = [];
    private readonly int[] _firstHeaders = [.. Enumerable.Repeat(SlotRecord.None, roadVehicles)];
    private readonly float[] _powersMw = new float[roadVehicles * subChannels];

    // The logs that were handed out share this array, so a place in it is written only once.
    private SlotRecord[] _slots = [];
    private int _count;
    private long _neededFromNs = -Units.Never;

    public SlotLog? Log { get; private set; }

    public void ForgetBefore(long timeNs) => _neededFromNs = timeNs;

    public void BeginPacket(Transmission packet) => _packets.Add(packet);

    /// <summary>A vehicle has decoded the header of the packet that was begun last. Its reading must follow.</summary>
    public void AddHeader(int vehicle, float powerMw)
    {
        _headers.Add(new LoggedHeader(Packet: _packets.Count - 1, powerMw, Next: _firstHeaders[vehicle]));
        _firstHeaders[vehicle] = _headers.Count - 1;
    }

    public void AddReading(int vehicle, ReadOnlySpan<double> powersMw, double noiseMw)
    {
        _measuring.Add(vehicle);
        Span<float> row = _powersMw.AsSpan(vehicle * subChannels, subChannels);
        for (int subChannel = 0; subChannel < row.Length; subChannel++)
        {
            row[subChannel] = (float)(powersMw[subChannel] + noiseMw);
        }
    }

    public void EndSlot(Interval when)
    {
        if (_count == _slots.Length)
        {
            SlotRecord[] needed = Array.FindAll(_slots, slot => slot.When.FromNs >= _neededFromNs);
            _count = needed.Length;
            _slots = new SlotRecord[_count + Math.Max(LeastRoom, _count / 4)];
            needed.CopyTo(_slots, 0);
        }

        _slots[_count++] = TakeRecord(when);
        Log = new SlotLog(_slots.AsMemory(0, _count), subChannels);
    }

    private SlotRecord TakeRecord(Interval when)
    {
        int[] vehicles = [.. _measuring];
        Array.Sort(vehicles);
        int[] firstHeaders = new int[vehicles.Length];
        float[] powersMw = new float[vehicles.Length * subChannels];
        for (int row = 0; row < vehicles.Length; row++)
        {
            int vehicle = vehicles[row];
            firstHeaders[row] = _firstHeaders[vehicle];
            _firstHeaders[vehicle] = SlotRecord.None;
            _powersMw.AsSpan(vehicle * subChannels, subChannels).CopyTo(powersMw.AsSpan(row * subChannels));
        }

        var record = new SlotRecord(when, [.. _packets], [.. _headers], vehicles, firstHeaders, powersMw);
        _packets.Clear();
        _headers.Clear();
        _measuring.Clear();
        return record;
    }
}
