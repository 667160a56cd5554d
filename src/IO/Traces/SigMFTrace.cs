using System.Text.Json;

namespace GhcLink.IO;

/// <summary>A trace in a SigMF recording or collection: a sample for each frame, a channel for each antenna.</summary>
internal static class SigMFTrace
{
    public static GainArray[] Open(string path, int antennas, Action<string> warn)
    {
        (GainArray Gains, ITraceBytes Bytes)[] recordings =
        [
            .. IqSources.Open(path, null, IqContext.ForLibrary(warn)).Select(source => Read(source, warn)),
        ];
        if (recordings is [({ Antennas: 1 } only, ITraceBytes bytes)])
        {
            var grid = new GainGrid(path, bytes, only.Type, [new(only.Frames, 2)], "one channel")
            {
                Remedy = "give the number of antennas as core:num_channels",
            };
            return [grid.Arrange(antennas, warn)];
        }

        GainArray[] arrays = [.. recordings.Select(recording => recording.Gains)];
        int channels = arrays.Sum(array => array.Antennas);
        BadInput.ThrowIf(
            channels != antennas,
            path,
            $"has {channels} channels, which does not fit {TraceFile.Antennas(antennas)}; a trace has one for each"
        );
        long shortest = arrays.Min(array => array.Frames),
            longest = arrays.Max(array => array.Frames);
        if (shortest < longest)
        {
            warn($"{path}: its recordings have {shortest} to {longest} samples; the trace ends with the shortest");
        }

        return arrays;
    }

    private static long? FirstJump(RecordingNotes notes) =>
        (
            from capture in notes.Captures
            from field in capture.Fields
            where field.Key == "core:global_index" && field.Value.ValueKind == JsonValueKind.Number
            select (Start: (long?)capture.Start, Lead: field.Value.GetDouble() - capture.Start)
        )
            .DistinctBy(capture => capture.Lead)
            .ElementAtOrDefault(1)
            .Start;

    private static (GainArray Gains, ITraceBytes Bytes) Read(IqSource source, Action<string> warn)
    {
        using Stream samples = source.Bytes;
        BadInput.ThrowIf(
            source.Type.IsReal,
            source.Name,
            $"is {source.Type.Datatype}, which is real and has no phase; a trace needs a complex core:datatype"
        );

        // Samples that stay on disk are read through too: that checks their checksum, and finds a cut archive's end.
        MemoryBytes? held = source.OnDisk is null ? MemoryBytes.Of(samples, source.Name) : null;
        long length = held?.Length ?? samples.Skip(long.MaxValue);
        (long frames, long over) = Math.DivRem(length, source.Streams * source.Type.SampleBytes);
        BadInput.ThrowIf(frames == 0, source.Name, "has no whole sample, and a trace needs one for each frame");
        if (over != 0)
        {
            warn($"{source.Name}: ends {over} bytes into a sample, which is left out");
        }

        if (FirstJump(source.Notes) is long jump)
        {
            warn(
                $"{source.Name}: core:global_index jumps at sample {jump}; the trace runs on as if nothing were missing"
            );
        }

        ITraceBytes bytes = (ITraceBytes?)held ?? source.OnDisk!;
        return (GainArray.Interleaved(bytes, source.Type, frames, source.Streams), bytes);
    }
}
