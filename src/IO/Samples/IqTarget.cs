using System.Text.Json.Nodes;

namespace GhcLink.IO;

/// <summary>What is to be written, for a header or metadata to say.</summary>
internal sealed record IqLayout(int Streams, double? SampleRate, string? Format = null)
{
    public IqOptionNames Names { get; init; } = IqOptionNames.Flags;

    public double? Frequency { get; init; }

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
    private readonly SigMFPaths? sigmf;

    public IqTarget(OutputGuard guard, string option, string path, IqLayout layout)
    {
        (this.guard, this.path, this.layout) = (guard, path, layout);
        bool saysWav = SampleFormats.IsWav(layout.Format);
        NumberType? given = layout.Names.ParseFormat(layout.Format, forInput: false);
        NumberType? named = SampleFormats.OfExtension(path);
        BadInput.ThrowIf(
            named is not null && (saysWav || given?.Stores(named) == false),
            option,
            $"{path} is named as {named?.Datatype}, and the format asked for is {layout.Format}"
        );
        Type = given ?? named ?? NumberType.Float32;
        if (ZeroMQAddress.IsOne(path))
        {
            address = ZeroMQAddress.Parse(path, option, sends: true);
            return;
        }

        sigmf = SigMFPaths.Of(path);
        if (sigmf is null && (saysWav || path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)))
        {
            wav = WavFormat.ForIq(Type, layout, option);
            Type = wav.Type;
        }

        foreach (string file in sigmf?.All ?? [path])
        {
            guard.Claim(option, file);
        }
    }

    public NumberType Type { get; }

    /// <summary>Whether the samples go out bare, with no header or metadata.</summary>
    public bool IsRaw => wav is null && sigmf is null;

    /// <summary>For an input that is not live, so that a publisher does not send it all to nobody.</summary>
    public bool WaitsForSubscriber { get; init; }

    public IqWriter Open(IqContext context) =>
        new(
            address is not null ? new ZeroMQSink(address, 2 * layout.Streams * Type.Bytes, WaitsForSubscriber, context)
                : sigmf is not null ? new SigMFWriter(sigmf, guard, Type, layout)
                : wav is not null ? new WavWriter(guard.Open(path), wav, guard.IsOrdinaryFile(path))
                : new TimelyBuffer(guard.Open(path)),
            Type,
            layout.Streams
        );
}
