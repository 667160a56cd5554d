using System.Text.Json.Nodes;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>What is to be written, for a header or metadata to say.</summary>
internal sealed record IqLayout(int Streams, double? SampleRate, string? Format = null)
{
    public IqOptionNames Names { get; init; } = IqOptionNames.Flags;

    /// <summary>What the input says about itself, to be carried over.</summary>
    public RecordingNotes Notes { get; init; } = RecordingNotes.None;

    /// <summary>Whether the sample rate is the input's, and so is lost if the output cannot say it.</summary>
    public bool RateIsRecorded { get; init; }

    /// <summary>The input's type if it is real, which the output then has too unless it is told otherwise.</summary>
    public NumberType? RealInput { get; init; }

    /// <summary>No more samples than this will be written; null if that is not known.</summary>
    public double? MostSamples { get; init; }

    public string? Description { get; init; }

    public JsonObject? Config { get; init; }
}

/// <summary>A place to write I/Q. Making one checks and claims it; only <see cref="Open"/> writes.</summary>
internal sealed class IqTarget
{
    private readonly OutputGuard guard;
    private readonly string path;
    private readonly IqLayout layout;
    private readonly ZeroMQAddress? address;
    private readonly WavFormat? wav;
    private readonly SigMFTarget? sigmf;

    public IqTarget(OutputGuard guard, string option, string path, IqLayout layout)
    {
        this.guard = guard;
        this.path = path;
        this.layout = layout;
        bool saysWav = SampleFormats.IsWav(layout.Format);
        NumberType? given = layout.Names.ParseFormat(layout.Format, forInput: false);
        bool namedWav = SigMFPaths.HasEnding(path, ".wav");
        NumberType? named = Named(path);
        BadInput.ThrowIf(
            named is not null && ((saysWav && !namedWav) || given?.Stores(named) == false),
            option,
            $"{path} is named as {named?.Datatype}, and the format asked for is {layout.Format}"
        );
        Type = TypeOf(path, layout);
        BadInput.ThrowIf(
            SampleFormats.IsAudio(layout.Format) && !Type.IsReal,
            option,
            $"{path} is named as {Type.Datatype}, and audio is real"
        );
        if (ZeroMQAddress.IsOne(path))
        {
            BadInput.ThrowIf(saysWav, option, "a socket carries bare samples, not WAV");
            address = ZeroMQAddress.Parse(path, option, sends: true);
            return;
        }

        sigmf = SigMFTarget.Claim(guard, option, path);
        BadInput.ThrowIf(
            sigmf is not null && saysWav,
            option,
            $"{path} is named as SigMF, and the format asked for is wav"
        );
        if (sigmf is not null)
        {
            return;
        }

        BadInput.ThrowIf(
            named is null && !namedWav && (OutputName.PromisesFormat(path) || SigMFPaths.HasEnding(path, ".txt")),
            option,
            $"{path} would be misnamed, since that kind of file cannot be written; use .sigmf-meta, .sigmf, .sigmf.gz, .sigmf.zip, .wav or a raw file"
        );
        if (saysWav || namedWav)
        {
            wav = WavFormat.ForIq(Type, layout, option);
            Type = wav.Type;
        }

        guard.Claim(option, path);
    }

    public NumberType Type { get; }

    public string Datatype => Type.Datatype;

    /// <summary>Whether the samples go out bare, with no header or metadata.</summary>
    public bool IsRaw => wav is null && sigmf is null;

    /// <summary>For an input that is not live, so that a publisher does not send it all to nobody.</summary>
    public bool WaitsForSubscriber { get; init; }

    private int SampleBytes => layout.Streams * Type.SampleBytes;

    /// <summary>The samples that a target of this name would hold.</summary>
    public static NumberType TypeOf(string path, IqLayout layout) =>
        layout.Names.ParseFormat(layout.Format, forInput: false)
        ?? Named(path)
        ?? Unstated(layout, SampleFormats.IsWav(layout.Format) || SigMFPaths.HasEnding(path, ".wav"));

    /// <summary>Warns of whatever the input says that this kind of target cannot.</summary>
    public IqWriter Open(IqContext context)
    {
        string name = StandardStreams.OutputName(path);
        void ReportCutOff(IEnumerable<string> notes) =>
            RecordingNotes.ReportLoss(name, notes.Select(each => $"{each} past the end of the output"), context.Warn);
        IByteSink sink =
            address is not null ? new ZeroMQSink(address, SampleBytes, WaitsForSubscriber, context)
            : sigmf is not null ? new SigMFWriter(sigmf, Type, layout, ReportCutOff)
            : wav is not null
                ? new WavWriter(
                    guard.Open(path),
                    wav,
                    guard.IsOrdinaryFile(path),
                    layout.Notes,
                    layout.MostSamples * SampleBytes
                )
            : new AutoFlushBuffer(guard.Open(path));
        RecordingNotes.ReportLoss(name, path == "/dev/null" ? [] : Lost(), context.Warn);
        if (wav is not null && wav.SampleRate != layout.SampleRate)
        {
            context.Warn(
                Invariant($"{name}: WAV holds a whole sample rate, so {layout.SampleRate} becomes {wav.SampleRate}")
            );
        }

        return new IqWriter(sink, Type, layout.Streams);
    }

    /// <summary>The samples that a target's name promises, if any.</summary>
    public static NumberType? Named(string path) =>
        ZeroMQAddress.IsOne(path)
            ? null
            : SampleFormats.OfExtension(SigMFPaths.HasEnding(path, ".wav") ? path[..^4] : path);

    /// <summary>The type if none is given. Only WAV can hold 24-bit samples, or 8-bit ones centred on 128.</summary>
    private static NumberType Unstated(IqLayout layout, bool isWav) =>
        layout.RealInput switch
        {
            null => NumberType.Float32 with { IsReal = SampleFormats.IsAudio(layout.Format) },
            NumberType real when isWav => WavFormat.Nearest(real),
            { Bytes: 3 } => NumberType.Float32 with { IsReal = true },
            { Zero: 128 } => new(NumberKind.Signed, 1) { IsReal = true },
            NumberType real => new(real.Kind, real.Bytes, real.BigEndian) { IsReal = true },
        };

    private IEnumerable<string> Lost() =>
        sigmf is not null ? layout.Notes.Lost
        : wav is not null ? WavNotes.LostInWav(layout.Notes)
        : layout.RateIsRecorded ? layout.Notes.LostExcept().Prepend(Invariant($"the sample rate, {layout.SampleRate}"))
        : layout.Notes.LostExcept();
}
