using System.Text.Json;

namespace GhcLink.IO;

/// <summary>
/// SigMF metadata. What reading the samples needs must be right; the notes may be missing or wrong.
/// </summary>
internal sealed class SigMFMetadata
{
    private readonly string place;

    public SigMFMetadata(JsonElement root, string place, Action<string> warn)
    {
        this.place = place;
        JsonElement global = JsonFile.Find(root, "global")
            ?? throw new InvalidInputException(place, "has no 'global' object, so it is not SigMF");
        IsMetadataOnly = JsonFile.Find(global, "core:metadata_only")?.ValueKind == JsonValueKind.True;
        Type = Quantity.At(
            $"{place}: core:datatype",
            Text(global, "core:datatype") ?? throw new InvalidInputException(place, "has no core:datatype"),
            SampleFormats.ParseDatatype
        );

        // SDRangel keeps 24-bit samples in 32-bit numbers.
        if (
            Type.Kind == NumberKind.Signed
            && Number(global, "sdrangel:rx_bits", 2, 32) is double bits
            && bits < 8 * Type.Bytes
        )
        {
            Type = Type with { FullScale = Math.Pow(2, bits - 1) };
        }

        Streams = (int)(Count(global, "core:num_channels", 1, Require.MaxAntennas) ?? 1);
        SampleRate = Number(global, "core:sample_rate", 0, 1e12) is > 0 and double rate ? rate : null;
        Sha512 = Text(global, "core:sha512");
        TrailingBytes = Count(global, "core:trailing_bytes", 0, 1e15) ?? 0;
        Dataset = Text(global, "core:dataset");
        BadInput.ThrowIf(
            Dataset is not null && (Dataset.Length == 0 || Dataset.AsSpan().ContainsAny('/', '\\', '\0')),
            place,
            "core:dataset must be the name of a file in the same folder"
        );

        JsonElement[] captures = JsonFile.FindItems(root, "captures", place);
        Notes = SigMFNotes.Read(root, "global", Count(global, "core:offset", 0, 1e18) ?? 0, place, warn);
        Headers =
        [
            .. from capture in captures
            let bytes = Count(capture, "core:header_bytes", 0, 1e12) ?? 0
            where bytes > 0
            let start = Count(capture, "core:sample_start", 0, 1e18) - Notes.FirstIndex ?? 0
            orderby start
            select (Math.Min(start, long.MaxValue / SampleBytes) * SampleBytes, bytes),
        ];

        // SDRangel starts a new capture when its rate is changed.
        if (
            captures
                .Select(capture => JsonFile.Find(capture, "sdrangel:sample_rate")?.ToString())
                .OfType<string>()
                .Distinct()
                .Count() > 1
        )
        {
            warn($"{place}: its captures have different sample rates, and all are taken to have core:sample_rate");
        }
    }

    public NumberType Type { get; }

    public int Streams { get; }

    public double? SampleRate { get; }

    public int SampleBytes => Streams * Type.SampleBytes;

    public bool IsMetadataOnly { get; }

    public RecordingNotes Notes { get; }

    public string? Sha512 { get; }

    /// <summary>The data file's name, if it is not the usual one.</summary>
    public string? Dataset { get; }

    /// <summary>Bytes that are not samples, each with the count of sample bytes before it, in order.</summary>
    public IReadOnlyList<(long At, long Bytes)> Headers { get; }

    public long TrailingBytes { get; }

    private string? Text(JsonElement owner, string key) => JsonFile.FindText(owner, key, place);

    private long? Count(JsonElement owner, string key, double min, double max) =>
        (long?)Number(owner, key, min, max, text => Quantity.Int64(text));

    private double? Number(JsonElement owner, string key, double min, double max, Func<string, double>? parse = null)
    {
        double? value = Text(owner, key) is string text
            ? Quantity.At($"{place}: {key}", text, parse ?? Quantity.Hertz)
            : null;
        BadInput.ThrowIfOutside($"{place}: {key}", value ?? min, min, max);
        return value;
    }
}
