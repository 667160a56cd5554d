namespace GhcLink.Hosting;

/// <summary>
/// Makes one frame of a stored run again, running only the few before it that its feedback depends on.
/// </summary>
internal static class Replay
{
    private static readonly FrameField[] CheckedOfBlock = [FrameField.Mcs, FrameField.Transmission, FrameField.BlockOk];

    /// <exception cref="InvalidInputException">
    /// A file that the frame needs is gone, or the frame is not the one recorded.
    /// </exception>
    public static async Task<FrameSnapshot> RunAsync(
        RunConfig config,
        PayloadFile? payload,
        MetricsRow recorded,
        string place,
        Action<Link>? begun = null
    )
    {
        try
        {
            return await RunOnceAsync(config.WithFirstSent(), payload, recorded, place, begun).ConfigureAwait(false);
        }
        catch (InvalidInputException) when (config is { Run.StartFrame: > 0, Changes: [{ IsLive: null }, ..] })
        {
            // The first two releases did not record which changes were live. The frame's own row tells.
            RunConfig live = config with { Changes = [.. config.Changes.Select(each => each with { IsLive = true })] };
            return await RunOnceAsync(live.WithFirstSent(), payload, recorded, place, begun).ConfigureAwait(false);
        }
    }

    /// <summary>The frames that a replay's link has made, of all up to the wanted one.</summary>
    public static (long Done, long Total) Progress(Link link) =>
        (link.LeadInDone + link.Status.Frames, link.LeadInFrames + link.Options.Frames!.Value);

    private static async Task<FrameSnapshot> RunOnceAsync(
        RunConfig config,
        PayloadFile? payload,
        MetricsRow recorded,
        string place,
        Action<Link>? begun
    )
    {
        long frame = recorded.Frame,
            first = payload is null ? frame : FirstWithPayload(config, frame);
        Link link = (
            config with
            {
                Run = config.Run with
                {
                    IsReplay = true,
                    StartFrame = first,
                    Frames = frame - first + 1,
                    Duration = null,
                    Paced = false,
                    Threads = 1,
                },
            }
        ).CreateLink();
        using Stream? input = payload is null ? null : Attach(link, payload, config, first, place);
        begun?.Invoke(link);
        link.LeadIn();
        FrameSnapshot? snapshot = null;
        await link.ObserveWithNotes(
                (in metrics, made) => snapshot = metrics.Frame == frame ? new FrameSnapshot(metrics, made) : null
            )
            .RunAsync()
            .ConfigureAwait(false);

        const string Changed = "its settings, payload, codebook, trace or ray file has changed since the run";
        FrameMetrics replayed = snapshot?.Metrics
            ?? throw new InvalidInputException(place, $"the run ends before frame {frame}, so {Changed}");
        (long, long, long, long) now = (replayed.Precoder, replayed.Bits, replayed.BitErrors, replayed.SymbolErrors);
        var then = (
            recorded.Count(FrameField.Precoder),
            recorded.Count(FrameField.Bits),
            recorded.Count(FrameField.BitErrors),
            recorded.Count(FrameField.SymbolErrors)
        );

        // Counts of zero prove little; the SNR and EVM show another channel, noise or payload.
        bool Differs(FrameField field, double value) => Math.Abs(recorded[field] - value) > 1e-3;
        BadInput.ThrowIf(
            now != then
                || Differs(FrameField.SnrDb, replayed.SnrDb)
                || Differs(FrameField.EvmPercent, replayed.EvmPercent),
            place,
            FormattableString.Invariant(
                $"frame {frame} replays with {replayed.BitErrors} bit errors at {replayed.SnrDb:0.00} dB, which is not what was recorded, so {Changed}"
            )
        );
        foreach (FrameField field in recorded.Block is null ? [] : CheckedOfBlock)
        {
            BadInput.ThrowIf(
                field.Read(replayed) != recorded[field],
                place,
                $"frame {frame} replays with another {field.Name} than was recorded, so {Changed}"
            );
        }

        return snapshot!;
    }

    /// <summary>
    /// Where a payload has got to follows from every frame before, if they are coded or sounded. The smoother measures
    /// the carrier on data, so its lead-in must carry the payload's own bits.
    /// </summary>
    private static long FirstWithPayload(RunConfig config, long frame)
    {
        Link planned = config.CreateLink();
        long start = Math.Min(config.Run.StartFrame, frame);
        return config.Link.IsCoded || config.Link.HasPrecodedPilots ? start
            : planned.Planned.Any(settings => settings.Smooths) ? Math.Max(start, frame - planned.Memory)
            : frame;
    }

    private static Stream Attach(Link link, PayloadFile payload, RunConfig config, long frame, string place)
    {
        BadInput.ThrowIf(
            payload.Path == OutputGuard.Standard,
            place,
            "replay needs the run's payload, which came from a pipe and was not kept"
        );
        BadInput.ThrowIf(
            !File.Exists(payload.Path),
            place,
            $"replay needs the run's payload, {payload.Path}, which is gone"
        );
        AudioPayload? audio = payload.IsAudio ? new AudioPayload(payload.Path, _ => { }) : null;
        PayloadRoute route = audio?.Route(() => null) ?? new PayloadRoute(InputFile.Open(payload.Path), null);
        route.Input.Skip(BytesBefore(config, frame, route.BlockSize));
        link.Carry(route);
        return route.Input;
    }

    /// <summary>Every frame before the last is full, and its size changes only with the QAM order.</summary>
    private static long BytesBefore(RunConfig config, long frame, int blockSize)
    {
        LinkSettings settings = config.Link;
        long from = config.Run.StartFrame;
        long bytes = 0;
        foreach (ScheduledChange change in config.Changes.TakeWhile(change => change.Frame <= frame))
        {
            bytes += Math.Max(0, change.Frame - from) * settings.CodingRecipe.PayloadCapacity(settings, blockSize);
            settings = change.Apply(settings);
            from = Math.Max(from, change.Frame);
        }

        return bytes + Math.Max(0, frame - from) * settings.CodingRecipe.PayloadCapacity(settings, blockSize);
    }
}
