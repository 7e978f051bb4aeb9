namespace Emulation.Orchestrator;

/// <summary>A study as the workers know it, and what it has put on the wire, without Akka's and TCP's envelopes.</summary>
internal sealed class SharedStudy(int number, Study study)
{
    private long _imageBytes, _requests, _bytesOut, _bytesIn;

    public int Number => number;

    public Study Study => study;

    public byte[] Image { get; } = StudyImage.Of(study, alwaysRoad: true).Pack();

    public long ImageBytes => Volatile.Read(ref _imageBytes);

    public long Requests => Volatile.Read(ref _requests);

    public long BytesOut => Volatile.Read(ref _bytesOut);

    public long BytesIn => Volatile.Read(ref _bytesIn);

    public void CountImage(int bytes) => Interlocked.Add(ref _imageBytes, bytes);

    public void CountRequest(int bytes)
    {
        Interlocked.Increment(ref _requests);
        Interlocked.Add(ref _bytesOut, bytes);
    }

    public void CountAnswer(int bytes) => Interlocked.Add(ref _bytesIn, bytes);
}
