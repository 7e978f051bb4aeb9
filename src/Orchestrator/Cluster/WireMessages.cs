namespace Emulation.Orchestrator;

/// <summary>All that v2xemu gives Akka.Remote to carry.</summary>
internal interface IWireMessage;

/// <summary>A worker asks to join. This and <see cref="Goodbye"/> never change their layout, so that any two versions can refuse each other by name.</summary>
internal sealed record Hello(string Version, string Name, int Threads, NumericFingerprint Numerics) : IWireMessage;

/// <summary>Ends a link, or with <c>Refused</c> declines one for good.</summary>
internal sealed record Goodbye(string Reason, bool Refused = false) : IWireMessage;

/// <summary>A piece of a <see cref="Call"/>, or with no bytes a sign of life.</summary>
/// <param name="Sent">How many pieces the sender had sent before.</param>
/// <param name="Received">How many it has received.</param>
/// <param name="Last">Whether this piece completes its call.</param>
/// <param name="Bytes">The piece.</param>
internal sealed record Frame(long Sent, long Received, bool Last, ReadOnlyMemory<byte> Bytes) : IWireMessage;

/// <summary>A request to a worker, or the answer with the same number. The body is one of the records below or a partition's message.</summary>
internal sealed record Call(long Number, object Body);

/// <summary>Gives a worker a packed <see cref="StudyImage"/>. No answer.</summary>
internal sealed record LoadStudy(int Study, byte[] Image);

/// <summary>Lets a worker free a study. No answer.</summary>
internal sealed record ForgetStudy(int Study);

/// <summary>Runs whole trials on one of a worker's lanes.</summary>
internal sealed record RunTrials(int Study, int Lane, int[] Trials);

/// <summary>Answers <see cref="RunTrials"/>, with each result packed by <see cref="ResultCodec"/>.</summary>
/// <param name="Results">Each without its later stretches.</param>
/// <param name="LaterStretches">How many of those each has. The lane keeps them until it gets other trials.</param>
internal sealed record TrialsRun(byte[][] Results, int[] LaterStretches);

/// <summary>Asks for a later stretch of one of a lane's last <see cref="TrialsRun"/>, by its place there.</summary>
internal sealed record FetchStretch(int Lane, int Result, int Stretch);

/// <summary>Answers <see cref="FetchStretch"/>.</summary>
internal sealed record StretchFetched(byte[] Packed);

/// <summary>Gives a worker some of a study's partitions, a lane each. From then on it answers as one partition.</summary>
internal sealed record HostVehicles(int Study, int FirstPartition, int Lanes, int Partitions);

/// <summary>Answers <see cref="HostVehicles"/>.</summary>
internal sealed record VehiclesHosted(int Vehicles);
