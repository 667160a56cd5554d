using System.IO.Hashing;
using System.Runtime.InteropServices;
using GhcLink.Channel;
using GhcLink.Pipeline;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// A measured channel in a cf32, SigMF, NumPy or CSV file: for each frame, one complex gain for each antenna. It is
/// used as it is, unscaled; integers have a full scale of 1.
/// </summary>
public sealed class ChannelTrace
{
    private const int FramesPerRead = 4096;

    private readonly string path;
    private readonly int antennas;
    private readonly GainArray[] arrays;

    private ChannelTrace(string path, int antennas, GainArray[] arrays)
    {
        this.path = path;
        this.antennas = antennas;
        this.arrays = arrays;
        Frames = arrays.Min(array => array.Frames);
        Files = [.. IqSources.Files(path)];
    }

    /// <summary>The number of whole frames.</summary>
    public long Frames { get; }

    /// <summary>Of the gains as cf32, to tell one trace from another whatever their formats.</summary>
    internal ulong Hash { get; private set; }

    /// <summary>Every file that the trace is read from, so that none is overwritten.</summary>
    internal IReadOnlyList<string> Files { get; }

    private long Gains => Frames * antennas;

    private double PowerDb { get; set; }

    private bool IsFarFromUnitPower => Math.Abs(PowerDb) > 1.5;

    /// <summary>
    /// Checks the whole file. A cut last frame, a wrong checksum, a mean power far from 1, and whatever is assumed or
    /// not used, is told to <paramref name="warn"/>.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The file is missing, empty, damaged or of another format, does not fit <paramref name="antennas"/>, or holds a
    /// gain that is not finite.
    /// </exception>
    public static ChannelTrace Open(string path, int antennas, Action<string>? warn = null) =>
        Open(path, antennas, warn, earlier: null);

    /// <summary>A model for <see cref="LinkSettings.CustomFading"/>. It takes the gains a piece at a time.</summary>
    public IFadingModel CreateModel() => new Model(this);

    /// <summary>
    /// What is known from <paramref name="earlier"/>, the same file opened for other antennas, is not found again.
    /// </summary>
    internal static ChannelTrace Open(string path, int antennas, Action<string>? warn, ChannelTrace? earlier)
    {
        warn ??= _ => { };
        var trace = new ChannelTrace(path, antennas, TraceFile.Open(path, Require.Antennas(antennas), warn));
        if (earlier?.Gains == trace.Gains && TraceFile.IsRaw(path))
        {
            trace.Hash = earlier.Hash;
            trace.PowerDb = earlier.PowerDb;
            return trace;
        }

        trace.PowerDb = Decibels.FromPower(trace.Scan());
        if (trace.IsFarFromUnitPower && earlier?.IsFarFromUnitPower != true)
        {
            bool hasIntegers = trace.arrays.Any(each => each.Type is { Kind: not NumberKind.Float, FullScale: > 1 });
            warn(
                Invariant($"{path}: mean power is {trace.PowerDb:+0.0;-0.0} dB per antenna, and the SNR assumes 0 dB")
                    + (
                        hasIntegers
                            ? "; integers have a full scale of 1, so allow for that in the SNR, or save floats"
                            : ""
                    )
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
                    Math.Abs(parts[i]) <= TraceFile.LargestGain
                        ? (double)parts[i] * parts[i]
                        : throw new InvalidInputException(
                            path,
                            Invariant($"frame {first + i / (2 * antennas)} has the gain {parts[i]}; ")
                                + Invariant($"gains must be finite and at most {TraceFile.LargestGain}")
                        );
            }

            hash.Append(MemoryMarshal.AsBytes(parts));
        }

        Hash = hash.GetCurrentHashAsUInt64();
        return energy / Frames / antennas;
    }

    private Span<float> Read(long firstFrame, Span<float> buffer)
    {
        int count = (int)Math.Min(FramesPerRead, Frames - firstFrame),
            column = 0;
        foreach (GainArray array in arrays)
        {
            array.Read(firstFrame, count, buffer[column..], 2 * antennas);
            column += 2 * array.Antennas;
        }

        return buffer[..(2 * antennas * count)];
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
