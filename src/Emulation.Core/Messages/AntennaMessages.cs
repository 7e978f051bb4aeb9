namespace Emulation.Core;

/// <summary>A channel lends a vehicle an antenna, and waits for its <see cref="IAntennaAnswer"/>.</summary>
internal interface IAntennaRequest;

internal interface IAntennaAnswer;

/// <summary>
/// Lends a vehicle its ISM antenna, to test the given lags. Samples before <c>SettledSample</c> will not change, so
/// work on them may be kept for the next scan; <see cref="long.MinValue"/> says that none is expected soon.
/// </summary>
internal sealed record ScanInterrupts(
    IAntenna Antenna, IReadOnlyList<SampleSpan> Lags, double NoisePower, long SettledSample)
    : IAntennaRequest;

/// <summary>What a scan found before <c>ReachedLag</c>, which is short of the end if the vehicle expects to transmit.</summary>
internal sealed record InterruptsScanned(int Vehicle, IReadOnlyList<Detection> Found, long ReachedLag) : IAntennaAnswer;

/// <summary>
/// Lends a vehicle its service-channel antenna, to find the warnings of an episode that is over. The spans follow those
/// of its last request unless <c>IsFirst</c>, and none will come before <c>KnownToSample</c>. The last request has
/// <see cref="Units.Never"/> there, and only its answer lists the cancellations.
/// </summary>
internal sealed record DecodeWarnings(
    IAntenna Antenna, IReadOnlyList<SampleSpan> Spans, long KnownToSample, bool IsFirst) : IAntennaRequest;

/// <summary>
/// As <see cref="DecodeWarnings"/>, for a vehicle that decodes as samples arrive. It keeps what it has heard while
/// other vehicles take their turns.
/// </summary>
internal sealed record ListenForWarnings(IAntenna Antenna, IReadOnlyList<SampleSpan> Spans, long KnownToSample)
    : IAntennaRequest;

/// <summary>Lets a vehicle drop the samples that it has kept for <see cref="ListenForWarnings"/>.</summary>
internal sealed record StopListening : IAntennaRequest;

internal sealed record WarningsDecoded(
    int Vehicle, IReadOnlyList<DecodedWarning> Warnings, IReadOnlyList<Cancellation> Cancellations)
    : IAntennaAnswer;
