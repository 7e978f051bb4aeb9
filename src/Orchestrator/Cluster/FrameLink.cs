using System.Buffers;

namespace Emulation.Orchestrator;

/// <summary>
/// One end of a stream of messages of any size. Akka.Remote silently drops a message that is too large, and whatever
/// was under way when a connection broke. So messages go in counted pieces, and a gap ends the link.
/// </summary>
internal sealed class FrameLink(Action<Frame> transmit)
{
    public const int PieceBytes = 60_000;

    /// <summary>Heartbeats queue behind the pieces in flight, so a large trace must not be let out all at once.</summary>
    public const int PiecesInFlight = 16;

    private readonly Queue<(ReadOnlyMemory<byte> Bytes, bool Last)> _waiting = new();
    private ArrayBufferWriter<byte>? _partial;
    private long _sent, _confirmed, _received, _announced;

    public void Send(byte[] message)
    {
        for (int at = 0; at < message.Length; at += PieceBytes)
        {
            _waiting.Enqueue((message.AsMemory(at, Math.Min(PieceBytes, message.Length - at)), message.Length - at <= PieceBytes));
        }

        Flush();
    }

    /// <summary>Shows that this end lives, and lets the other notice if the latest piece was lost.</summary>
    public void Ping() => Transmit(default, false);

    /// <summary>Returns the message that a frame completes, if any. Throws <see cref="InvalidDataException"/> at a gap.</summary>
    public byte[]? Receive(Frame frame)
    {
        if (frame.Sent != _received)
        {
            throw new InvalidDataException("a message was lost on the way");
        }

        _received += frame.Bytes.IsEmpty ? 0 : 1;
        _confirmed = frame.Received;
        Flush();
        if (_received - _announced >= PiecesInFlight / 2)
        {
            Ping();
        }

        if (!frame.Last)
        {
            (frame.Bytes.IsEmpty ? null : _partial ??= new())?.Write(frame.Bytes.Span);
            return null;
        }

        byte[] message = [.. _partial is null ? [] : _partial.WrittenSpan, .. frame.Bytes.Span];
        _partial = null;
        return message;
    }

    private void Flush()
    {
        while (_sent - _confirmed < PiecesInFlight && _waiting.TryDequeue(out (ReadOnlyMemory<byte> Bytes, bool Last) piece))
        {
            Transmit(piece.Bytes, piece.Last);
            _sent++;
        }
    }

    private void Transmit(ReadOnlyMemory<byte> bytes, bool last)
    {
        _announced = _received;
        transmit(new(_sent, _received, last, bytes));
    }
}
