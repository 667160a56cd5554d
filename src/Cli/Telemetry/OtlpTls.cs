using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GhcLink.Cli;

/// <summary>Loads the certificates that the OTLP variables name.</summary>
internal static class OtlpTls
{
    /// <param name="trusted">PEM certificates to trust besides the system's.</param>
    /// <param name="certificate">The client's PEM chain, or without a key also PKCS #12.</param>
    /// <param name="key">The client's PEM key.</param>
    public static SslClientAuthenticationOptions Create(
        OtelVariable? trusted,
        OtelVariable? certificate,
        OtelVariable? key
    )
    {
        var options = new SslClientAuthenticationOptions();
        if (trusted is not null)
        {
            X509Certificate2Collection roots = Load(trusted, Certificates);
            BadInput.ThrowIf(roots.Count == 0, trusted.Name, $"{trusted.Value} holds no PEM certificate");
            options.RemoteCertificateValidationCallback = (_, server, chain, errors) =>
                errors == SslPolicyErrors.None
                || (errors == SslPolicyErrors.RemoteCertificateChainErrors && LeadsTo(roots, server, chain));
        }

        if (certificate is not null)
        {
            options.ClientCertificateContext = Client(certificate, key);
        }
        else if (key is not null)
        {
            throw new InvalidInputException(key.Name, "needs a CLIENT_CERTIFICATE variable too");
        }

        return options;
    }

    private static SslStreamCertificateContext Client(OtelVariable certificate, OtelVariable? key)
    {
        X509Certificate2Collection chain = Load(certificate, Certificates);

        // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
        byte[] withKey =
            chain.Count == 0 && key is null
                ? Load(certificate, File.ReadAllBytes)
                : Load(
                    key ?? certificate,
                    path => X509Certificate2.CreateFromPemFile(certificate.Value, path).Export(X509ContentType.Pkcs12)
                );
        X509Certificate2 leaf = Load(certificate, _ => X509CertificateLoader.LoadPkcs12(withKey, password: null));
        BadInput.ThrowIf(!leaf.HasPrivateKey, certificate.Name, "needs a CLIENT_KEY variable too");
        return SslStreamCertificateContext.Create(leaf, chain, offline: true);
    }

    private static bool LeadsTo(X509Certificate2Collection roots, X509Certificate? server, X509Chain? chain)
    {
        if (server is not X509Certificate2 leaf || chain is null)
        {
            return false;
        }

        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(roots);
        return chain.Build(leaf);
    }

    private static X509Certificate2Collection Certificates(string path)
    {
        X509Certificate2Collection found = [];
        found.ImportFromPemFile(path);
        return found;
    }

    private static T Load<T>(OtelVariable file, Func<string, T> read)
    {
        // The value is not shown unless it is a file, since it may be the key itself.
        BadInput.ThrowIf(!File.Exists(file.Value), file.Name, "does not name a file");
        try
        {
            return read(file.Value);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InvalidInputException(file.Name, $"cannot use {file.Value}: {error.Message.TrimEnd('.')}", error);
        }
    }
}
