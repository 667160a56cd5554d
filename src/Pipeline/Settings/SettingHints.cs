namespace GhcLink.Pipeline;

/// <summary>Leads from the words and units of other tools to the setting that means them.</summary>
internal static class SettingHints
{
    public static string? Fading(string text) =>
        text switch
        {
            "awgn" or "off" or "static" => "for noise alone use none",
            "rayleigh" or "clarke" or "flat" => "both jakes and block are Rayleigh fading; jakes changes smoothly",
            "rician" or "ricean" or "rice" => "for Rician fading give --k-factor, such as 6dB",
            ['t' or 'c', 'd', 'l', ..] or ['e', 'p' or 'v', 'a', ..] or ['e', 't', 'u', ..] =>
                "multipath is chosen with --profile, which a link takes with --waveform ofdm",
            _ => null,
        };

    public static string? Doppler(string text) =>
        text.EndsWith("hz", StringComparison.Ordinal)
            ? "this is in cycles per frame, so give a plain number; hertz are for --doppler-hz"
        : text.EndsWith("/h", StringComparison.Ordinal) || text.EndsWith("m/s", StringComparison.Ordinal)
            ? "a speed is for --speed, with --carrier-frequency"
        : null;

    public static string? Delay(string text) =>
        IsTime(text) ? "this is the feedback's delay in frames, which last about 1 ms by default" : null;

    public static string? Frames(string text) => IsTime(text) ? "for a time use --duration" : null;

    private static bool IsTime(string text) => text is [>= '0' and <= '9', .., 's'] or [>= '0' and <= '9', .., 'i', 'n'];
}
