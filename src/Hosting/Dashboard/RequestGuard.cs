using System.Net;
using Microsoft.AspNetCore.Http;

namespace GhcLink.Hosting;

/// <summary>Keeps other web pages from reading or steering the link through the user's browser.</summary>
internal static class RequestGuard
{
    /// <summary>Why a request is refused; null if it is not.</summary>
    public static string? Objection(HttpRequest request, IPAddress listening)
    {
        // A page that rebinds its own name to this machine still sends that name. An address cannot be rebound.
        string host = request.Host.Host;
        bool known =
            host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (
                IPAddress.TryParse(host, out IPAddress? address)
                && (IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(listening))
            );
        if (!known)
        {
            return "open the dashboard by its address, or as localhost";
        }

        bool foreign =
            (
                request.Headers.Origin is [_, ..] origin
                && !string.Equals(origin, $"http://{request.Host}", StringComparison.OrdinalIgnoreCase)
            )
            || (
                request.Path != "/"
                && request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin" or "none")
            );
        return foreign ? "requests from other pages are not accepted" : null;
    }

    public static void AddHeaders(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
    }
}
