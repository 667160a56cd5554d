using System.Runtime.InteropServices;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;
using NAudio.Wave;

namespace GhcLink.IO;

/// <summary>
/// Audio after a link has carried it as 16-bit PCM. It runs on the thread that reads it, at the pace that it is read.
/// </summary>
public sealed class LinkSampleProvider : ISampleProvider
{
    private const float FullScale = 32768;

    private readonly ISampleProvider source;
    private readonly Func<ReadOnlySpan<byte>> carry;
    private readonly float[] floats;
    private short[] pcm;
    private int count;
    private int delivered;

    /// <summary>Sends <paramref name="source"/> over a link with these settings.</summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public LinkSampleProvider(ISampleProvider source, LinkSettings settings)
    {
        this.source = source;
        int blockSize = sizeof(short) * source.WaveFormat.Channels;
        var timeline = new LinkTimeline(settings);
        int capacity = settings.CodingRecipe.PayloadCapacity(settings, blockSize);
        (floats, pcm) = (new float[settings.FrameSymbols / sizeof(short)], []);
        carry = settings.IsCoded ? Coded(new CodedAudio(timeline, blockSize, ReadPcm)) : Uncoded(timeline, capacity);
    }

    /// <summary>The source's format.</summary>
    public WaveFormat WaveFormat => source.WaveFormat;

    /// <summary>Frames sent so far.</summary>
    public long Frames { get; private set; }

    /// <summary>Those of them whose CRC failed; in a coded link, the blocks that were given up.</summary>
    public long DamagedFrames { get; private set; }

    /// <inheritdoc/>
    public int Read(Span<float> buffer)
    {
        int written = 0;
        while (written < buffer.Length && (delivered < count || CarryMore()))
        {
            buffer[written++] = pcm[delivered++] / FullScale;
        }

        return written;
    }

    private bool CarryMore()
    {
        ReadOnlySpan<short> samples = MemoryMarshal.Cast<byte, short>(carry());
        (pcm, count, delivered) = (pcm.Length < samples.Length ? new short[samples.Length] : pcm, samples.Length, 0);
        samples.CopyTo(pcm);
        return count > 0;
    }

    private Func<ReadOnlySpan<byte>> Coded(CodedAudio link) =>
        () =>
        {
            ReadOnlySpan<byte> bytes = link.Next();
            (Frames, DamagedFrames) = (link.Frames, link.DamagedBlocks);
            return bytes;
        };

    private Func<ReadOnlySpan<byte>> Uncoded(LinkTimeline timeline, int capacity)
    {
        (byte[] bytes, int length) = (new byte[capacity], 0);
        var scrambler = new Scrambler(timeline.Current.Settings.Seed);
        void Pack(Frame frame) => PayloadSource.Pack(bytes.AsSpan(0, length), scrambler, frame);
        var chain = new SignalChain(timeline, stages => stages.Replace(LinkStage.Source, Stage.From<Frame>(Pack)));
        var sink = new PayloadSink((data, _) => data.CopyTo(bytes));
        return () =>
        {
            if ((length = ReadPcm(bytes)) > 0)
            {
                Frame frame = chain.Run(Frames++);
                sink.Process(frame);
                DamagedFrames += frame.CrcOk == true ? 0 : 1;
            }

            return bytes.AsSpan(0, length);
        };
    }

    private int ReadPcm(Span<byte> bytes)
    {
        Span<short> samples = MemoryMarshal.Cast<byte, short>(bytes);
        int total = 0;
        while (total < samples.Length && source.Read(floats.AsSpan(total..samples.Length)) is > 0 and int read)
        {
            total += read;
        }

        for (int i = 0; i < total; i++)
        {
            samples[i] = short.CreateSaturating(MathF.Round(floats[i] * FullScale));
        }

        return total * sizeof(short);
    }
}
