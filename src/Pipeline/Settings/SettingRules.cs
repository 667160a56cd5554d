using GhcLink.Feedback;
using GhcLink.Tx;
using static System.FormattableString;

namespace GhcLink.Pipeline;

/// <summary>
/// The limits on settings, and the combinations that make no sense. Errors use the command line's names.
/// </summary>
internal static class SettingRules
{
    public const long MaxFrame = 1_000_000_000_000_000;
    public const int MaxFrameSymbols = 1 << 20;

    public static void Check(LinkSettings settings)
    {
        Constellation.Qam(settings.Qam);
        CheckAntennas(settings.Antennas);
        Range("--snr", settings.SnrDb, -100, 300);
        Range(
            "--doppler",
            settings.Doppler,
            0,
            1,
            " cycles per frame, which is --doppler-hz times the length of a frame in seconds"
        );
        Range("--delay", settings.Delay, 0, DelayLine.MaxDelay, " frames");
        Range("--frame-symbols", settings.FrameSymbols, 2, MaxFrameSymbols);
        Range("--pilots", settings.Pilots, 2, 4096);
        Range("--feedback-ber", settings.FeedbackBer, 0, 1);
        Range("--feedback-trust", settings.FeedbackTrust ?? 0, 0, 1);
        Range("--k-factor", settings.KFactor, 0, 1e9);
        Range("--correlation", settings.Correlation, 0, 1);
        Defined("--power", settings.Power);
        Defined("--fading", settings.Fading);
        Defined("--csi", settings.Csi);
        Defined("--predictor", settings.Predictor);
        Refuse(
            settings.FrameSymbols % 2 != 0,
            "--frame-symbols",
            $"{settings.FrameSymbols} is odd, and an Alamouti codeword takes two symbols; use an even number"
        );
        Refuse(
            settings is { Csi: CsiMode.Pilots, Delay: 0 },
            "--delay",
            "0 is impossible with --csi pilots, since a frame's pilots arrive only after it is sent; use 1 or more"
        );
        Refuse(
            settings is { Predicts: true, BuiltInFading: FadingKind.Block },
            "--predictor",
            "wiener needs a channel with a history, and block fading has none; use --fading jakes or --channel-trace"
        );
        Refuse(
            settings is { BuiltInFading: null or FadingKind.None } and not { KFactor: 0, Correlation: 0 },
            settings.KFactor > 0 ? "--k-factor" : "--correlation",
            "applies only to --fading jakes or block"
        );

        if (settings.CustomCodebook is not Codebook custom)
        {
            Codebooks.Check(settings.Codebook, settings.Antennas);
            return;
        }

        Refuse(
            custom.Antennas != settings.Antennas,
            "--antennas",
            $"the link has {settings.Antennas} but codebook {custom.Name} is for {custom.Antennas}"
        );
    }

    public static void CheckAntennas(int antennas) =>
        Refuse(antennas is not (2 or 4 or 8), "--antennas", $"{antennas} is not supported; use 2, 4 or 8");

    public static void Check(RunOptions options)
    {
        Range("--frames", options.Frames ?? 1, 1, MaxFrame);
        Range("--start-frame", options.StartFrame, 0, MaxFrame);
        Range("--rate", options.SampleRate, 1, 1e12);
        Range("--queue-depth", options.QueueDepth, 1, 4096);
        Range("--threads", options.Threads ?? 1, 1, 64);
        Refuse(options.Duration <= TimeSpan.Zero, "--duration", "must be more than zero");
    }

    /// <summary>A running link cannot resize its frames or start another random process.</summary>
    public static void CheckChange(LinkSettings before, LinkSettings after)
    {
        LinkSettings allowed = before with
        {
            SnrDb = after.SnrDb,
            Doppler = after.Doppler,
            Delay = after.Delay,
            Codebook = after.Codebook,
            CustomCodebook = after.CustomCodebook,
            Power = after.Power,
            Qam = after.Qam,
            Predictor = after.Predictor,
            FeedbackBer = after.FeedbackBer,
            FeedbackTrust = after.FeedbackTrust,
        };
        Refuse(
            allowed != after,
            "change",
            "only snr, doppler, delay, codebook, power, qam, predictor, feedback-ber and feedback-trust can change in a run"
        );
        Check(after);
    }

    public static void Range(string name, double value, double min, double max, string unit = "")
    {
        if (!(value >= min && value <= max))
        {
            throw new InvalidInputException(name, Invariant($"{value:G10} is out of range; use {min} to {max}{unit}"));
        }
    }

    public static void Refuse(bool wrong, string name, string problem)
    {
        if (wrong)
        {
            throw new InvalidInputException(name, problem);
        }
    }

    private static void Defined<T>(string name, T value)
        where T : struct, Enum =>
        Refuse(!Enum.IsDefined(value), name, $"{value} is unknown; use {string.Join(", ", Enum.GetNames<T>())}");
}
