using GhcLink.Rx;
using static GhcLink.Hosting.Describe;

namespace GhcLink.Hosting;

/// <summary>Watches what <c>rx</c> hears, to say at the end why data was lost or none was found.</summary>
internal sealed class LossDiagnosis
{
    /// <summary>Fading across the band makes a block need so much more than its mean SNR suggests.</summary>
    private const double FadingMarginDb = 4;

    /// <summary>Fading seldom takes so much from one frame to the next. A cut in the samples does.</summary>
    private const double SuddenFallDb = 12;

    private const double FadeDb = 6;

    private static readonly (InterferenceKinds Kind, string Name)[] Kinds =
    [
        (InterferenceKinds.Impulses, "impulses"),
        (InterferenceKinds.Tones, "tones"),
        (InterferenceKinds.AdjacentChannel, "a neighbour outside the band"),
        (InterferenceKinds.Narrowband, "noise on a part of the band"),
    ];

    private readonly ModemReceiver receiver;
    private readonly ModemFormat format;
    private readonly GapLog gaps;
    private readonly SignalSurvey survey;

    /// <summary>The frames that met each kind: among all that were found, and among those whose block failed.</summary>
    private readonly (long Found, long Failed)[] met = new (long, long)[Kinds.Length];
    private (long Frames, double SnrDb, double NeededDb) failed;
    private double lowestSnrDb = double.PositiveInfinity;

    /// <summary>The last frame, which is counted only once it is known that the input did not end within it.</summary>
    private ReceivedFrame? latest;
    private double? decodedSnrDb;

    /// <summary>Samples far below the level of the frame before them: between frames, and since the last.</summary>
    private (long Between, long Since) faded;

    public LossDiagnosis(ReceiveRun run, ModemFormat format, GapLog gaps)
    {
        receiver = run.Receiver;
        this.format = format;
        this.gaps = gaps;
        survey = new SignalSurvey(format);
        receiver.Observer += (frame, _) =>
        {
            faded = (faded.Between + (latest?.Found.Header.IsEnd == false ? faded.Since : 0), 0);
            Tally(latest);
            latest = frame;
        };
        run.Watcher += block =>
        {
            double levelDb = Level.Add(block.Inputs[0], block.InputCount);
            faded.Since += levelDb < latest?.Found.LevelDb - FadeDb ? block.InputCount : 0;
            if (receiver.Status.Frames == 0)
            {
                survey.Add(block.Inputs[0], block.InputCount);
            }
        };
    }

    public InputLevel Level { get; } = new();

    /// <summary>For the end of the run. Empty if nothing was lost.</summary>
    public Cause[] Causes => field ??= [.. FindCauses()];

    /// <summary>The kinds that were met, and in how many frames; null if none was in over 1% of them.</summary>
    public string? Interference => Met(each => each.Found, Math.Max(1, receiver.Status.Frames / 100));

    private string? Met(Func<(long Found, long Failed), long> count, long moreThan) =>
        string.Join(
            ", ",
            Kinds
                .Zip(met.Select(count))
                .Where(each => each.Second > moreThan)
                .Select(each => $"{each.First.Name} in {Some(each.Second, "frame")}")
        )
            is [_, ..] list
            ? list
            : null;

    private void Tally(ReceivedFrame? found)
    {
        if (found is not ReceivedFrame frame)
        {
            return;
        }

        double snrDb = double.IsNaN(frame.SnrDb) ? 0 : Math.Clamp(frame.SnrDb, -30, 100);
        bool isCut = !frame.BlockOk && snrDb < decodedSnrDb - SuddenFallDb,
            hasFailed = !frame.BlockOk && !isCut && frame.Found.Header.Length > 0;
        decodedSnrDb = frame.BlockOk ? snrDb : null;
        lowestSnrDb = isCut ? lowestSnrDb : Math.Min(lowestSnrDb, snrDb);
        for (int kind = 0; kind < Kinds.Length; kind++)
        {
            int count = (frame.Found.Interference & Kinds[kind].Kind) != 0 ? 1 : 0;
            met[kind] = (met[kind].Found + count, met[kind].Failed + (hasFailed ? count : 0));
        }

        if (hasFailed)
        {
            double neededDb = NeededSnrDb(frame.Found.Header.McsTable, frame.Found.Header.Mcs);
            failed = (failed.Frames + 1, failed.SnrDb + snrDb, failed.NeededDb + neededDb);
        }
    }

    private IEnumerable<Cause> FindCauses()
    {
        ReceiverStatus status = receiver.Status;
        bool endsInFrame =
            latest is { BlockOk: false } last && last.Found.Sample + format.FrameSamples > status.Samples;
        Tally(endsInFrame ? null : latest);
        if (status.Samples == 0 || (status.Frames > 0 && gaps.Count == 0))
        {
            yield break;
        }

        if (Level.Clipping is not null)
        {
            yield return new("clipping", "clipping distorts the signal, whatever its SNR was");
        }

        if (status.Frames == 0)
        {
            yield return survey.Explain();
            yield break;
        }

        foreach (Cause cause in failed.Frames > 0 ? ExplainFailures() : [])
        {
            yield return cause;
        }

        if (status.MissedFrames > 0 || failed.Frames == 0)
        {
            yield return ExplainUnheard(status.MissedFrames);
        }
    }

    private IEnumerable<Cause> ExplainFailures()
    {
        (double snrDb, double neededDb) = (failed.SnrDb / failed.Frames, failed.NeededDb / failed.Frames);
        string snr = $"the blocks that failed had an SNR of {snrDb:0.0} dB, where their MCS needs about {neededDb:0}";
        string? kinds = Met(each => each.Failed, failed.Frames / 3);

        // What is left of interference costs a block several decibels more than the SNR shows.
        if (snrDb < neededDb + (kinds is null ? FadingMarginDb : 0))
        {
            yield return new(
                "low_snr",
                $"{snr}, and more on multipath; lower --mcs, or raise the signal "
                    + "unless fast fading or late paths set that SNR"
            );
        }
        else if (kinds is null)
        {
            yield return new(
                "distortion",
                $"{snr}; so suspect missing samples, interference that comes and goes, phase noise, or late paths"
            );
        }

        if (kinds is not null)
        {
            yield return new("interference", $"the blocks that failed met interference: {kinds}");
        }
    }

    private Cause ExplainUnheard(long missed)
    {
        // Headers can be read down to about the SNR of the lowest MCS.
        bool isFading = lowestSnrDb < NeededSnrDb(1, 0) + 2 * FadingMarginDb;
        string what =
            missed > 0 ? $"no header was read in {Some(missed, "frame")}" : "a part of the transmission was not heard";
        return Level.SilentShare > 0 && missed > 0
                ? new(
                    "no_energy",
                    $"{what}, and the input had no energy for {100 * Level.SilentShare:0.#}% of the time"
                )
            : isFading ? new("low_snr", $"{what}, and the SNR of those that were found fell to {lowestSnrDb:0.0} dB")
            : missed > 0 && faded.Between > missed * format.FrameSamples / 4
                ? new("low_snr", $"{what}, and the level fell by over {FadeDb} dB for much of that time")
            : Interference is string kinds ? new("interference", $"{what}, and the others met interference ({kinds})")
            : new(
                "cut",
                $"{what}, though the signal was not weak; so the input is cut there, or something short covered it"
            );
    }
}
