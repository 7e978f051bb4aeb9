namespace Emulation.Schemes;

/// <summary>The most that a QPSK transmitter may leak into the other resource blocks of its carrier.</summary>
/// <param name="Pool">The carrier. Its sub-channels begin at its lowest block.</param>
internal sealed record InBandEmissions(Pool Pool)
{
    private const double Evm = 0.175;

    /// <summary>How much lower than NR's the skirt next to the transmission lies. The standards call it W.</summary>
    public double SkirtDb { get; init; }

    /// <summary>The same for the floor under the skirt, X.</summary>
    public double FloorDb { get; init; }

    /// <summary>The same for the mirror image and the carrier's leak, Y and Z.</summary>
    public double ImageAndCarrierDb { get; init; }

    /// <summary>The share of a transmission's power that falls on a sub-channel outside it.</summary>
    public double ShareOn(SubChannels place, int subChannel)
    {
        int firstRb = (place.First * Pool.SubChannelRbs) + Pool.ControlRbs;
        int lastRb = ((place.First + place.Count) * Pool.SubChannelRbs) - 1;
        int firstVictim = (subChannel * Pool.SubChannelRbs) + Pool.ControlRbs;
        IEnumerable<int> victims = Enumerable.Range(firstVictim, Pool.SubChannelRbs - Pool.ControlRbs);
        return victims.Average(victim => LevelOn(victim, firstRb, lastRb)) / place.Count;
    }

    private static double FromDb(double db) => Math.Pow(10, db / 10);

    // Against the sender's power in one of its own blocks.
    private double LevelOn(int victim, int firstRb, int lastRb)
    {
        double used = lastRb - firstRb + 1;
        int distance = victim < firstRb ? firstRb - victim : victim - lastRb;
        double floorDb = -25 - (10 * Math.Log10(Pool.CarrierRbs / used)) - FloorDb;
        double skirtDb = (20 * Math.Log10(Evm)) - 3 - (5 * (distance - 1) / used) - SkirtDb;
        double level = FromDb(Math.Max(floorDb, skirtDb));

        int mirrored = Pool.CarrierRbs - 1 - victim;
        bool isImage = mirrored >= firstRb && mirrored <= lastRb;
        bool isCentral = Math.Abs(mirrored - victim) <= 1;
        double spur = FromDb(-25 - ImageAndCarrierDb);
        return level + (isImage ? spur : 0) + (isCentral ? spur : 0);
    }
}
