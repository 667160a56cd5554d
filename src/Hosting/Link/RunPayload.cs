namespace GhcLink.Hosting;

/// <summary>The file or the audio that a run carries in place of random bits, and where it goes.</summary>
internal sealed class RunPayload
{
    private const string Device = "device";

    private readonly string? target;
    private readonly AudioPayload? audio;
    private readonly Action<string> warn;
    private IByteSink? sink;

    private RunPayload(string path, bool isAudio, string? target, OpenFiles opened, Action<string> warn)
    {
        this.target = target;
        this.warn = warn;
        audio = isAudio ? opened.Add(new AudioPayload(path, warn)) : null;
        PayloadRoute route =
            audio?.Route(() => sink)
            ?? new PayloadRoute(opened.Add(StandardStreams.OpenInput(path)), (data, _) => sink?.Write(data));
        Route = route with
        {
            Deliver = (data, ok) =>
            {
                Deliveries++;
                route.Deliver?.Invoke(data, ok);
            },
        };
        Source = new PayloadFile(path == OutputGuard.Standard ? path : Path.GetFullPath(path), isAudio);
    }

    public PayloadRoute Route { get; }

    public PayloadFile Source { get; }

    /// <summary>The frames or blocks of it that have come out, damaged or not.</summary>
    public long Deliveries { get; private set; }

    public bool IsDamaged => audio?.IsDamaged ?? false;

    private bool Plays => audio is not null && Device.Equals(target, StringComparison.OrdinalIgnoreCase);

    /// <summary>Opens the input. Null if the run has no payload.</summary>
    public static RunPayload? From(RunPaths paths, OpenFiles opened, Action<string> warn)
    {
        BadInput.ThrowIf(
            paths.Input is not null && paths.AudioIn is not null,
            "--audio-in",
            "cannot be given together with --input; use one of them"
        );
        BadInput.ThrowIf(paths.Output is not null && paths.Input is null, "--output", "needs --input");
        BadInput.ThrowIf(paths.AudioOut is not null && paths.AudioIn is null, "--audio-out", "needs --audio-in");
        BadInput.ThrowIf(
            Path.GetExtension(paths.AudioOut)?.ToLowerInvariant() is ".mp3" or ".flac" or ".ogg" or ".opus" or ".m4a",
            "--audio-out",
            $"the output is WAV, so {paths.AudioOut} would be misnamed; end it in .wav"
        );
        return (paths.Input ?? paths.AudioIn) is string path
            ? new RunPayload(path, paths.AudioIn is not null, paths.Output ?? paths.AudioOut, opened, warn)
            : null;
    }

    public void Claim(OutputGuard guard)
    {
        BadInput.ThrowIf(
            Plays && !OperatingSystem.IsWindows(),
            "--audio-out",
            "the sound device is supported only on Windows; pipe to a player, as in --audio-out - | play -"
        );
        if (target is not null && !Plays)
        {
            guard.Claim(audio is null ? "--output" : "--audio-out", target);
        }
    }

    public void Open(OutputGuard guard, OpenFiles opened) =>
        sink = target is null
            ? null
            : opened.Add<IByteSink>(
                audio is null ? new AutoFlushBuffer(guard.Open(target))
                : Plays && OperatingSystem.IsWindows() ? new SoundDevice(audio.Format)
                : OpenWav(guard, target, audio)
            );

    private WavWriter OpenWav(OutputGuard guard, string path, AudioPayload audio)
    {
        RecordingNotes.ReportLoss(StandardStreams.OutputName(path), WavNotes.LostInWav(audio.Notes), warn);
        return new WavWriter(guard.Open(path), audio.Format, guard.IsOrdinaryFile(path), audio.Notes, audio.MostBytes);
    }
}
