using System.Text.Json;

namespace GhcLink.IO;

/// <summary>
/// What reading the samples needs from SigMF metadata. Everything else in it may be missing or wrong.
/// </summary>
internal sealed class SigMFMetadata
{
    private readonly string place;

    public SigMFMetadata(JsonElement root, string place)
    {
        this.place = place;
        JsonElement global =
            JsonFile.Find(root, "global")
            ?? throw new InvalidInputException(place, "has no 'global' object, so it is not SigMF");
        BadInput.ThrowIf(
            JsonFile.Find(global, "core:metadata_only")?.ValueKind == JsonValueKind.True,
            place,
            "is marked core:metadata_only, so it has no samples"
        );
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

        JsonElement[] captures = JsonFile.Find(root, "captures") is JsonElement list
            ? JsonFile.Items(list, $"{place}: captures")
            : [];
        long[] headers = [.. captures.Select(capture => Count(capture, "core:header_bytes", 0, 1e15) ?? 0)];
        BadInput.ThrowIf(
            headers.Skip(1).Any(size => size > 0),
            place,
            "has core:header_bytes between its captures, which is not supported"
        );
        HeaderBytes = headers.FirstOrDefault();
        LastCaptureStart =
            captures.Select(capture => Count(capture, "core:sample_start", 0, 1e18) ?? 0).DefaultIfEmpty().Max()
            - (Count(global, "core:offset", 0, 1e18) ?? 0);
        Frequency =
            captures is [var first, ..]
            && JsonFile.Find(first, "core:frequency") is { ValueKind: JsonValueKind.Number } hertz
            && hertz.GetDouble() is >= -1e12 and <= 1e12 and double frequency
                ? frequency
                : null;
    }

    public NumberType Type { get; }

    public int Streams { get; }

    public double? SampleRate { get; }

    public double? Frequency { get; }

    public string? Sha512 { get; }

    /// <summary>The data file's name, if it is not the usual one.</summary>
    public string? Dataset { get; }

    public long HeaderBytes { get; }

    public long TrailingBytes { get; }

    /// <summary>In samples from the start of the data file.</summary>
    public long LastCaptureStart { get; }

    private string? Text(JsonElement owner, string key) =>
        JsonFile.Find(owner, key) is JsonElement value ? JsonFile.Text(value, $"{place}: {key}") : null;

    private double? Number(JsonElement owner, string key, double min, double max) =>
        InRange(
            key,
            min,
            max,
            Text(owner, key) is string text ? Quantity.At($"{place}: {key}", text, Quantity.Hertz) : null
        );

    private long? Count(JsonElement owner, string key, double min, double max) =>
        (long?)InRange(
            key,
            min,
            max,
            Text(owner, key) is string text ? Quantity.At($"{place}: {key}", text, Quantity.Int64) : null
        );

    private double? InRange(string key, double min, double max, double? value)
    {
        BadInput.ThrowIfOutside($"{place}: {key}", value ?? min, min, max);
        return value;
    }
}
