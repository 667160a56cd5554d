using System.Runtime.InteropServices;
using GhcLink.Channel;
using static GhcLink.Hosting.DashboardJson;

namespace GhcLink.Hosting;

/// <summary>The data that a link's page draws.</summary>
internal static class ChartJson
{
    public static JsonObject Symbols(FrameSnapshot frame)
    {
        JsonObject Of(int? layer) =>
            Symbols(frame.Metrics.Frame, frame.Constellation, frame.Symbols(false, layer), frame.Symbols(true, layer));
        JsonObject all = Of(layer: null);
        if (frame.Metrics.Layers is int layers)
        {
            all["layers"] = new JsonArray([.. Enumerable.Range(0, layers).Select(layer => Of(layer))]);
        }

        return all;
    }

    public static JsonObject Symbols(
        long frame,
        Constellation qam,
        IEnumerable<Complex> right,
        IEnumerable<Complex> wrong
    )
    {
        static JsonNode Interleaved(IEnumerable<Complex> points) =>
            Hundredths(points.SelectMany(point => (double[])[point.Real, point.Imaginary]));
        return new()
        {
            ["frame"] = frame,
            ["qam"] = qam.Order,
            ["right"] = Interleaved(right),
            ["wrong"] = Interleaved(wrong),
        };
    }

    public static JsonObject Trace(TracePoint[] trace, int antennas) =>
        new()
        {
            ["first_frame"] = trace.FirstOrDefault().Frame,
            ["snr"] = Hundredths(trace.Select(point => Decibels.FromPower(point.Snr))),
            ["best_snr"] = Hundredths(trace.Select(point => Decibels.FromPower(point.BestSnr))),
            ["precoder"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Precoder)),
            ["best_precoder"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.BestPrecoder)),
            ["fading"] = new JsonArray([
                .. Enumerable
                    .Range(0, Math.Min(antennas, Require.MaxAntennas))
                    .Select(antenna => Hundredths(trace.Select(point => Decibels.FromPower(point.Powers[antenna])))),
            ]),
        };

    /// <summary>Names the codebook of a trace's last frames. A change that no frame has had yet is not in it.</summary>
    public static JsonObject? Codebook(TracePoint[] trace) =>
        trace is [.., { Segment: var last }]
            ? new()
            {
                ["name"] = Path.GetFileName(last.Settings.Codebook),
                ["entries"] = last.Codebook.Count,
                ["tracks"] = last.Settings.Tracks,
                ["from"] =
                    1
                    + Array.FindLastIndex(trace, at =>
                        (at.Segment.Settings.Codebook, at.Segment.Codebook.Count)
                        != (last.Settings.Codebook, last.Codebook.Count)
                    ),
            }
            : null;

    /// <summary>The maps are too large to send as numbers several times a second, so they go as base64 bytes.</summary>
    public static JsonObject Band(LinkSettings settings, BandMaps maps, bool tracks, ReadOnlyIqSpan received)
    {
        static JsonNode? Bytes(sbyte[] levels) => JsonValue.Create(MemoryMarshal.AsBytes(levels.AsSpan()).ToArray());
        return new()
        {
            ["sample_rate"] = settings.Ofdm!.SampleRate,
            ["doppler_hz"] = Math.Round(DescribeWaveform.DopplerHz(settings)!.Value, 6),
            ["resource_blocks"] = settings.ResourceBlocks,
            ["subbands"] = settings.Shape.Subbands,
            ["spectrum"] = Hundredths(received.Length == 0 ? [] : Spectrum.LevelsDb(received)),
            ["gains"] = Bytes(maps.Gains),
            ["precoders"] = tracks ? null : JsonSerializer.SerializeToNode(maps.Precoders),
            ["beam_gains"] = tracks ? Bytes(maps.BeamGains) : null,
        };
    }

    /// <summary>
    /// The power that leaves at each azimuth, and the frame's beam at the paths' mean zenith, each against its peak.
    /// Null for a channel without angles.
    /// </summary>
    public static JsonObject? Angles(FrameSnapshot frame)
    {
        const int Step = 2,
            Count = 360 / Step + 1;
        LinkSettings link = frame.Settings;
        double seconds = (frame.Metrics.Frame + 0.5) * link.FrameSamples / link.OwnSampleRate;
        if (link.ChannelModel?.Departures(seconds) is not [_, ..] departures)
        {
            return null;
        }

        double[] power = new double[Count];
        foreach (Departure departure in departures)
        {
            power[(int)Math.Round((Math.IEEERemainder(departure.AzimuthDegrees, 360) + 180) / Step)] += departure.Power;
        }

        double zenith = power.Sum() > 0 ? departures.Sum(each => each.Power * each.ZenithDegrees) / power.Sum() : 90;
        double Beam(int bin) =>
            Steering.Gain(link.TransmitPanel, frame.Weights, Steering.Direction(bin * Step - 180, zenith));
        static JsonNode AgainstPeak(double[] powers)
        {
            double peak = Math.Max(powers.Max(), double.Epsilon);
            return Hundredths(powers.Select(each => Decibels.FromPower(Math.Max(each / peak, 1e-6))));
        }

        return new()
        {
            ["power"] = AgainstPeak(power),
            ["beam"] = frame.HasPrecoder ? AgainstPeak([.. Enumerable.Range(0, Count).Select(Beam)]) : null,
        };
    }

    /// <summary>Adds the MCS of each frame of a coded link's trace, and whether its block was decoded.</summary>
    public static void AddBlocks(JsonNode json, TracePoint[] trace)
    {
        json["mcs"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Block?.Mcs));
        json["block_ok"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Block?.Ok));
    }
}
