using Emulation.Core;

namespace Emulation.Channels;

/// <summary>Writes the <see cref="SlotLog"/> of a partition's vehicles, one slot after another.</summary>
internal sealed class SlotRecorder
{
    private const int LeastRoom = 64;

    private readonly int[] _rows;
    private readonly int _vehicles;
    private readonly int _subChannels;
    private readonly List<Transmission> _packets = [];
    private readonly List<LoggedHeader> _headers = [];
    private int[] _firstHeaders = [];
    private float[] _powersMw = [];

    // The logs that were handed out share this array, so a place in it is written only once.
    private SlotRecord[] _slots = [];
    private int _count;
    private long _neededFromNs = -Units.Never;

    public SlotRecorder(Territory territory, int subChannels)
    {
        _vehicles = territory.Vehicles.Length;
        _subChannels = subChannels;
        _rows = new int[territory.Road.Count];
        for (int row = 0; row < _vehicles; row++)
        {
            _rows[territory.Vehicles[row]] = row;
        }
    }

    public SlotLog? Log { get; private set; }

    public void ForgetBefore(long timeNs) => _neededFromNs = timeNs;

    public void BeginSlot()
    {
        _packets.Clear();
        _headers.Clear();
        _firstHeaders = new int[_vehicles];
        Array.Fill(_firstHeaders, SlotRecord.None);
        _powersMw = new float[_vehicles * _subChannels];
    }

    public void BeginPacket(Transmission packet) => _packets.Add(packet);

    /// <summary>A vehicle has decoded the header of the packet that was begun last.</summary>
    public void AddHeader(int vehicle, float powerMw)
    {
        ref int first = ref _firstHeaders[_rows[vehicle]];
        _headers.Add(new LoggedHeader(Packet: _packets.Count - 1, powerMw, Next: first));
        first = _headers.Count - 1;
    }

    public void AddReading(int vehicle, ReadOnlySpan<double> powersMw, double noiseMw)
    {
        Span<float> row = _powersMw.AsSpan(_rows[vehicle] * _subChannels, _subChannels);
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

        _slots[_count++] = new SlotRecord(when, [.. _packets], [.. _headers], _firstHeaders, _powersMw);
        Log = new SlotLog(_slots.AsMemory(0, _count), _rows, _subChannels);
    }
}
