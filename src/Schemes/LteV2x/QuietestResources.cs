namespace Emulation.Schemes;

/// <summary>LTE's last step of selection ranks the candidates by the power on them in the last second.</summary>
/// <param name="pool">Its slots last 1 ms.</param>
/// <param name="radio">The vehicle's.</param>
/// <param name="sensing">Tells in which slots it sent.</param>
/// <param name="noiseDbm">The noise in one sub-channel, which is all there is in a slot without a reading.</param>
/// <param name="startSlot">The first slot that the vehicle could measure.</param>
internal sealed class QuietestResources(Pool pool, VehicleRadio radio, Sensing sensing, double noiseDbm, long startSlot)
{
    public const int SensedSlots = 1000;

    // A reading this close to the noise differs from it only by rounding, which must not decide a tie.
    private const double RoundingDb = 1e-4;

    /// <summary>The candidates with the least mean power in the slots that lie whole steps before them.</summary>
    public List<Resource> Of(Candidates candidates, long nowSlot, int stepSlots, Random random)
    {
        if (candidates.Remaining.Count == 0)
        {
            return [];
        }

        long firstSlot = candidates.Remaining[0].Slot;
        double[,] overNoise = MeanPowers(firstSlot, candidates.Remaining[^1].Slot, nowSlot, stepSlots);
        double PowerOn(Resource resource)
        {
            double sum = 0;
            for (int i = 0; i < resource.Place.Count; i++)
            {
                sum += overNoise[resource.Slot - firstSlot, resource.Place.First + i];
            }

            return sum;
        }

        // Ties are broken at random, or all vehicles would favour the same empty resources.
        Resource[] ranked = [.. candidates.Remaining];
        (double Power, double Lot)[] ranks = [.. ranked.Select(resource => (PowerOn(resource), random.NextDouble()))];
        Array.Sort(ranks, ranked);
        return [.. ranked.Take(candidates.LeastCount)];
    }

    // For each slot of the window and each sub-channel: the mean power beyond the noise, as a multiple of the noise.
    private double[,] MeanPowers(long firstSlot, long lastSlot, long nowSlot, int stepSlots)
    {
        int slots = (int)(lastSlot - firstSlot + 1);
        double[,] means = new double[slots, pool.SubChannels];
        long oldestSlot = Math.Max(startSlot, nowSlot - SensedSlots);
        int[] measured = TimesMeasured(firstSlot, slots, oldestSlot, nowSlot, stepSlots);
        for (long back = stepSlots; lastSlot - back >= oldestSlot; back += stepSlots)
        {
            long fromNs = pool.StartOf(Math.Max(oldestSlot, firstSlot - back));
            long untilNs = pool.StartOf(Math.Min(nowSlot, lastSlot - back + 1));
            foreach (PowerReading reading in radio.RecallPower(fromNs, untilNs))
            {
                long index = pool.SlotAt(reading.StartNs) + back - firstSlot;
                for (int subChannel = 0; subChannel < pool.SubChannels; subChannel++)
                {
                    double overNoiseDb = reading.PowerDbm[subChannel] - noiseDbm;
                    double power = overNoiseDb < RoundingDb ? 0 : Math.Exp(overNoiseDb * (Math.Log(10) / 10)) - 1;
                    means[index, subChannel] += power / Math.Max(1, measured[index]);
                }
            }
        }

        return means;
    }

    // For each slot of the window: in how many of the slots whole steps before it the vehicle was listening.
    private int[] TimesMeasured(long firstSlot, int slots, long oldestSlot, long nowSlot, int stepSlots)
    {
        int[] times = new int[slots];
        for (int index = 0; index < slots; index++)
        {
            for (long slot = firstSlot + index - stepSlots; slot >= oldestSlot; slot -= stepSlots)
            {
                times[index] += slot < nowSlot ? 1 : 0;
            }
        }

        foreach (long sentSlot in sensing.SentSlots.Where(slot => slot >= oldestSlot && slot < nowSlot))
        {
            for (long index = sentSlot + stepSlots - firstSlot; index < slots; index += stepSlots)
            {
                if (index >= 0)
                {
                    times[index]--;
                }
            }
        }

        return times;
    }
}
