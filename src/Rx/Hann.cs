namespace GhcLink.Rx;

internal static class Hann
{
    /// <summary>The window, in the I plane.</summary>
    public static IqBuffer Create(int length)
    {
        var window = new IqBuffer(length);
        for (int i = 0; i < length; i++)
        {
            window[0].I[i] = (float)Math.Pow(double.SinPi((i + 0.5) / length), 2);
        }

        return window;
    }
}
