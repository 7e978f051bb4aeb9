using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Emulation.Core;

namespace Emulation.Orchestrator;

/// <summary>Makes a private authority and, signed by it, a folder of credentials for each host.</summary>
internal static class CertificateMaker
{
    private const int AuthorityYears = 10;

    private static readonly OidCollection ServerAndClient = [new("1.3.6.1.5.5.7.3.1"), new("1.3.6.1.5.5.7.3.2")];

    /// <summary>An authority already in the folder is used again, so hosts can be added later. No key is ever replaced.</summary>
    public static void Make(string folder, IReadOnlyCollection<string> names, int days)
    {
        foreach (string name in names)
        {
            if (name.Length is 0 or > 64 || !char.IsAsciiLetterOrDigit(name[0]) || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_') || name is "ca.pem" or "ca.key")
            {
                throw new BadInputException($"{TerminalText.Quote(name)} cannot name a host's folder. Use up to 64 letters, digits, dots, dashes and underscores.");
            }

            if (Path.Exists(Path.Combine(folder, name)))
            {
                throw new BadInputException($"{TerminalText.Safe(Path.Combine(folder, name))} exists already. Remove it to make its certificate anew.");
            }
        }

        try
        {
            using X509Certificate2 authority = Authority(folder);
            foreach (string name in names.Distinct())
            {
                Issue(authority, name, Directory.CreateDirectory(Path.Combine(folder, name)).FullName, days);
            }
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(TerminalText.Safe($"Cannot make certificates in {folder}: {error.Message}"));
        }
    }

    private static X509Certificate2 Authority(string folder)
    {
        (string certificateFile, string keyFile) = (Path.Combine(folder, "ca.pem"), Path.Combine(folder, "ca.key"));
        if (!File.Exists(certificateFile))
        {
            Directory.CreateDirectory(folder);
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            CertificateRequest request = Request($"v2xemu authority {RandomNumberGenerator.GetHexString(8)}", key, isAuthority: true);

            // Backdated, for hosts whose clocks are behind.
            using X509Certificate2 made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(AuthorityYears));
            WriteKey(keyFile, key);
            File.WriteAllText(certificateFile, made.ExportCertificatePem() + "\n");
        }

        return X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
    }

    private static void Issue(X509Certificate2 authority, string name, string folder, int days)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = Request(name, key, isAuthority: false);
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(ServerAndClient, critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        DateTimeOffset until = ((DateTimeOffset[])[DateTimeOffset.UtcNow.AddDays(days), authority.NotAfter]).Min();
        using X509Certificate2 issued = request.Create(authority, authority.NotBefore, until, RandomNumberGenerator.GetBytes(16));
        WriteKey(Path.Combine(folder, "node.key"), key);
        File.WriteAllText(Path.Combine(folder, "node.pem"), issued.ExportCertificatePem() + "\n");
        File.WriteAllText(Path.Combine(folder, "ca.pem"), authority.ExportCertificatePem() + "\n");
    }

    private static CertificateRequest Request(string name, ECDsa key, bool isAuthority)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, isAuthority, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static void WriteKey(string path, ECDsa key)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new StreamWriter(path, options);
        file.Write(key.ExportPkcs8PrivateKeyPem() + "\n");
    }
}
