namespace Emulation.Analysis.Loss;

/// <summary>What users call the two schemes of the paper's collision model.</summary>
internal static class AlohaNames
{
    public const string Coded = "coded-aloha";
    public const string MultiReplica = "multi-replica";
}
