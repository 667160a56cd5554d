using System.CommandLine;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

/// <summary>The file or the audio that a run carries in place of random bits, and where it goes.</summary>
internal sealed class RunPayload
{
    private const string Device = "device";

    private readonly string? target;
    private readonly AudioPayload? audio;
    private IByteSink? sink;

    private RunPayload(string path, bool isAudio, string? target, Closer opened)
    {
        this.target = target;
        audio = isAudio ? opened.Add(new AudioPayload(path, Terminal.Warn)) : null;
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

    private bool Plays => audio is not null && Device.Equals(target, StringComparison.OrdinalIgnoreCase);

    /// <summary>Opens the input. Null if the run has no payload.</summary>
    public static RunPayload? From(Flags flags, ParseResult parsed, Closer opened)
    {
        (string? input, string? output) = (parsed.GetValue(flags.Input), parsed.GetValue(flags.Output));
        (string? audioIn, string? audioOut) = (parsed.GetValue(flags.AudioIn), parsed.GetValue(flags.AudioOut));
        BadInput.ThrowIf(
            input is not null && audioIn is not null,
            "--audio-in",
            "cannot be given together with --input; use one of them"
        );
        BadInput.ThrowIf(output is not null && input is null, "--output", "needs --input");
        BadInput.ThrowIf(audioOut is not null && audioIn is null, "--audio-out", "needs --audio-in");
        BadInput.ThrowIf(
            Path.GetExtension(audioOut)?.ToLowerInvariant() is ".mp3" or ".flac" or ".ogg" or ".opus" or ".m4a",
            "--audio-out",
            $"the output is WAV, so {audioOut} would be misnamed; end it in .wav"
        );
        return (input ?? audioIn) is string path
            ? new RunPayload(path, audioIn is not null, output ?? audioOut, opened)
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

    public void Open(OutputGuard guard, Closer opened) =>
        sink = target is null
            ? null
            : opened.Add<IByteSink>(
                audio is null ? new TimelyBuffer(guard.Open(target))
                : Plays && OperatingSystem.IsWindows() ? new SoundDevice(audio.Format)
                : OpenWav(guard, target, audio)
            );

    private static WavWriter OpenWav(OutputGuard guard, string path, AudioPayload audio)
    {
        RecordingNotes.ReportLoss(StandardStreams.OutputName(path), WavNotes.LostInWav(audio.Notes), Terminal.Warn);
        return new WavWriter(guard.Open(path), audio.Format, guard.IsOrdinaryFile(path), audio.Notes, audio.MostBytes);
    }

    internal sealed class Flags
    {
        public Option<string> Input { get; } = Text("--input", "file|-", "Carry these bytes, and end with them");

        public Option<string> Output { get; } = Text("--output", "file|-", "Write the bytes as received");

        public Option<string> AudioIn { get; } = Text("--audio-in", "file|-", "Carry the samples of this WAV file");

        public Option<string> AudioOut { get; } =
            Text("--audio-out", "file|-|device", "Write them as received to a WAV file, or play them (Windows)");

        public IEnumerable<Option> Options => [Input, Output, AudioIn, AudioOut];
    }
}
