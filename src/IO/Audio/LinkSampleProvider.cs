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
    private readonly SignalChain chain;
    private readonly PayloadSink sink;
    private readonly float[] floats;
    private readonly short[] pcm;
    private int count;
    private int delivered;

    /// <summary>Sends <paramref name="source"/> over a link with these settings.</summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public LinkSampleProvider(ISampleProvider source, LinkSettings settings)
    {
        this.source = source;
        int blockSize = sizeof(short) * source.WaveFormat.Channels;
        var timeline = new Timeline(settings);
        pcm = new short[PayloadRoute.Capacity(settings, blockSize) / sizeof(short)];
        floats = new float[pcm.Length];
        var scrambler = new Scrambler(settings.Seed);
        void Pack(Frame frame) => PayloadSource.Pack(MemoryMarshal.AsBytes(pcm.AsSpan(0, count)), scrambler, frame);
        chain = new SignalChain(timeline, stages => stages.Replace(LinkStage.Source, Stage.From<Frame>(Pack)));
        sink = new PayloadSink((data, _) => data.CopyTo(MemoryMarshal.AsBytes(pcm.AsSpan())));
    }

    /// <summary>The source's format.</summary>
    public WaveFormat WaveFormat => source.WaveFormat;

    /// <summary>Frames sent so far.</summary>
    public long Frames { get; private set; }

    /// <summary>Those of them whose CRC failed.</summary>
    public long DamagedFrames { get; private set; }

    /// <inheritdoc/>
    public int Read(Span<float> buffer)
    {
        int written = 0;
        while (written < buffer.Length && (delivered < count || CarryFrame()))
        {
            buffer[written++] = pcm[delivered++] / FullScale;
        }

        return written;
    }

    private bool CarryFrame()
    {
        (count, delivered) = (0, 0);
        while (count < floats.Length && source.Read(floats.AsSpan(count)) is > 0 and int read)
        {
            count += read;
        }

        if (count == 0)
        {
            return false;
        }

        for (int i = 0; i < count; i++)
        {
            pcm[i] = short.CreateSaturating(MathF.Round(floats[i] * FullScale));
        }

        Frame frame = chain.Run(Frames++);
        sink.Process(frame);
        DamagedFrames += frame.CrcOk == true ? 0 : 1;
        return true;
    }
}
