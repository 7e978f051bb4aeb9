using Emulation.Core;

namespace Emulation.Channels;

/// <summary>A request to one vehicle's receiver.</summary>
internal readonly record struct Loan(int Vehicle, IAntennaRequest Request);

/// <summary>One band's model for one partition in one trial: a plain object that a <see cref="ChannelActor"/> drives.</summary>
internal interface IChannel
{
    /// <summary>Takes in a window's news. The result lends out the antennas that the window needs, one at a time.</summary>
    IEnumerator<Loan> Open(AdvanceChannel window);

    /// <summary>Takes a vehicle's answer to the last loan.</summary>
    void Accept(IAntennaAnswer answer);

    /// <summary>Ends the window, once every loan is answered.</summary>
    ChannelAdvanced Close(long untilNs);

    ChannelReport Report();
}
