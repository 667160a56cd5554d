namespace GhcLink.Hosting;

/// <summary>The order of the worst frames, for <c>inspect</c> and the dashboard.</summary>
internal static class Severity
{
    /// <summary>
    /// The frame's BER. Wrong bits are normal before a decoder, so a failed block adds 1, and one given up adds 2.
    /// </summary>
    public static double Of(long bits, long errors, BlockMetrics? block) =>
        (double)errors / Math.Max(1, bits)
        + block switch
        {
            { GivenUp: true } => 2,
            { Ok: false } => 1,
            _ => 0,
        };
}
