namespace Emulation.Core;

/// <summary>A radio channel. A vehicle has one half-duplex transceiver for each.</summary>
public enum Band
{
    /// <summary>The band that carries interrupts: 150 MHz at 5.8 GHz, unless they use guard subcarriers.</summary>
    Ism,

    /// <summary>The channel that warnings take over from ordinary traffic.</summary>
    Service,

    /// <summary>The 10 MHz channel that carries heartbeats.</summary>
    Control,
}
