using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Akka.Remote.Transport.DotNetty;
using Emulation.Core;
using Serilog;

namespace Emulation.Orchestrator;

/// <summary>Mutual TLS. A peer belongs to the cluster if and only if the cluster's own authority signed its certificate; the system's authorities count for nothing.</summary>
internal sealed class ClusterTls(X509Certificate2Collection authorities, X509Certificate2 own)
{
    private const int RefusalsRemembered = 1000;

    private readonly ConcurrentDictionary<string, bool> _refused = [];

    public static ClusterTls Load(string authorityFile, string certificateFile, string keyFile)
    {
        string reading = authorityFile;
        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(authorityFile);
            _ = authorities.Count > 0 ? 0 : throw new CryptographicException("It holds no certificate in PEM form.");
            reading = $"{certificateFile} with {keyFile}";

            // Windows cannot use a key for TLS that has only ever been in memory.
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            X509Certificate2 own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            var tls = new ClusterTls(authorities, own);
            return tls.Objection(own) is { } objection ? throw new CryptographicException($"Other nodes would refuse it: {objection}.") : tls;
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(TerminalText.Safe($"Cannot use {reading}: {error.Message}"));
        }
    }

    public DotNettySslSetup Setup() =>
        new(own, suppressValidation: false, requireMutualAuthentication: true, (certificate, _, _, _, _) => Admits(certificate));

    /// <summary>What is wrong with a certificate, or null.</summary>
    public string? Objection(X509Certificate2? certificate)
    {
        if (certificate is null)
        {
            return "it has no certificate";
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate) ? null
            : chain.ChainStatus.All(problem => problem.Status == X509ChainStatusFlags.NotTimeValid) ? "its certificate has expired or is not valid yet"
            : "its certificate is not signed by this cluster's authority";
    }

    private bool Admits(X509Certificate2? certificate)
    {
        string? objection = Objection(certificate);

        // A refused node keeps trying, and once is enough to hear of it.
        if (objection is not null && _refused.Count < RefusalsRemembered && _refused.TryAdd(certificate?.Thumbprint ?? "", true))
        {
            Log.Warning("Refused the node {Subject}: {Objection}", TerminalText.Safe(certificate?.Subject ?? "?"), objection);
        }

        return objection is null;
    }
}
