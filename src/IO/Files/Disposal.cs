namespace GhcLink.IO;

internal static class Disposal
{
    /// <summary>Makes something that will own <paramref name="resource"/>, which is disposed if that throws.</summary>
    public static T DisposeOnError<T>(this IDisposable resource, Func<T> create)
    {
        try
        {
            return create();
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }
}
