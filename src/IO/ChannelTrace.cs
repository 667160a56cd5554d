using System.IO.Hashing;
using System.Runtime.InteropServices;
using GhcLink.Channel;
using GhcLink.Pipeline;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// A measured channel in a cf32 file: for each frame, one complex float for each antenna. It is used as it is,
/// unscaled.
/// </summary>
public sealed class ChannelTrace
{
    private const int FramesPerRead = 4096;
    private const float LargestGain = 1e6f;

    private readonly string path;
    private readonly int antennas;

    private ChannelTrace(string path, int antennas, long frames) =>
        (this.path, this.antennas, Frames) = (path, antennas, frames);

    /// <summary>The number of whole frames.</summary>
    public long Frames { get; }

    /// <summary>Of the gains, to tell one trace from another.</summary>
    internal ulong Hash { get; private set; }

    private long Gains => Frames * antennas;

    private double PowerDb { get; set; }

    private bool IsFarFromUnitPower => Math.Abs(PowerDb) > 1.5;

    /// <summary>
    /// Checks the whole file. A cut last frame, or a mean power far from 1, is told to <paramref name="warn"/>.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The file is missing, empty or not cf32, or holds a gain that is not finite.
    /// </exception>
    public static ChannelTrace Open(string path, int antennas, Action<string>? warn = null) =>
        Open(path, antennas, warn, earlier: null);

    /// <summary>A model for <see cref="LinkSettings.CustomFading"/>. It reads the file a piece at a time.</summary>
    public IFadingModel CreateModel() => new Model(this);

    /// <summary>
    /// What is known from <paramref name="earlier"/>, the same file opened for other antennas, is not found again.
    /// </summary>
    internal static ChannelTrace Open(string path, int antennas, Action<string>? warn, ChannelTrace? earlier)
    {
        int frameBytes = 2 * sizeof(float) * Require.Antennas(antennas);
        using FileStream file = InputFile.Open(path);
        BadInput.ThrowIf(
            Path.GetExtension(path).ToLowerInvariant() is not (".cf32" or ".cfile" or ".complex"),
            path,
            "a channel trace must be a .cf32 file: little-endian complex floats, one for each antenna and frame"
        );
        BadInput.ThrowIf(
            !file.CanSeek || file.Length < frameBytes,
            path,
            $"must be a file of at least one frame, {frameBytes} bytes"
        );
        if (file.Length % frameBytes != 0)
        {
            warn?.Invoke(
                $"{path}: ends {file.Length % frameBytes} bytes into a frame, which is left out; is the trace for {antennas} antennas?"
            );
        }

        var trace = new ChannelTrace(path, antennas, file.Length / frameBytes);
        if (earlier?.Gains == trace.Gains)
        {
            (trace.Hash, trace.PowerDb) = (earlier.Hash, earlier.PowerDb);
            return trace;
        }

        trace.PowerDb = Decibels.FromPower(trace.Scan());
        if (trace.IsFarFromUnitPower && earlier?.IsFarFromUnitPower != true)
        {
            warn?.Invoke(
                Invariant($"{path}: mean power is {trace.PowerDb:+0.0;-0.0} dB per antenna, and the SNR assumes 0 dB")
            );
        }

        return trace;
    }

    /// <summary>Returns the mean power.</summary>
    private double Scan()
    {
        var hash = new XxHash3();
        var buffer = new float[2 * antennas * FramesPerRead];
        double energy = 0;
        for (long first = 0; first < Frames; first += FramesPerRead)
        {
            ReadOnlySpan<float> parts = Read(first, buffer);
            for (int i = 0; i < parts.Length; i++)
            {
                energy +=
                    Math.Abs(parts[i]) <= LargestGain
                        ? (double)parts[i] * parts[i]
                        : throw new InvalidInputException(
                            path,
                            Invariant(
                                $"frame {first + i / (2 * antennas)} has the gain {parts[i]}; gains must be finite and at most {LargestGain}"
                            )
                        );
            }

            hash.Append(MemoryMarshal.AsBytes(parts));
        }

        Hash = hash.GetCurrentHashAsUInt64();
        return energy / Frames / antennas;
    }

    /// <summary>The file is opened for each piece, so that a model needs no disposing.</summary>
    private Span<float> Read(long firstFrame, Span<float> buffer)
    {
        buffer = buffer[..(2 * antennas * (int)Math.Min(FramesPerRead, Frames - firstFrame))];
        using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
        int read = RandomAccess.Read(file, MemoryMarshal.AsBytes(buffer), firstFrame * 2 * antennas * sizeof(float));
        return read == buffer.Length * sizeof(float)
            ? buffer
            : throw new IOException($"{path}: the trace has become shorter while in use");
    }

    private sealed class Model(ChannelTrace trace) : IFadingModel
    {
        private readonly float[] buffer = new float[2 * trace.antennas * FramesPerRead];
        private long? loaded;

        public long Length => trace.Frames;

        public void Sample(long frame, Span<Complex> channel)
        {
            Require.Length(channel.Length, trace.antennas);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)frame, (ulong)Length, nameof(frame));
            long first = frame - frame % FramesPerRead;
            if (loaded != first)
            {
                trace.Read(first, buffer);
                loaded = first;
            }

            ReadOnlySpan<float> parts = buffer.AsSpan((int)(frame - first) * 2 * channel.Length);
            for (int antenna = 0; antenna < channel.Length; antenna++)
            {
                channel[antenna] = new Complex(parts[2 * antenna], parts[2 * antenna + 1]);
            }
        }
    }
}
