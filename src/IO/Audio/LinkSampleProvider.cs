using System.Buffers;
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
    private readonly float[] floats;
    private readonly ArrayBufferWriter<byte> received = new();

    /// <summary>Runs frames until some PCM is in <see cref="received"/>, or the source has ended.</summary>
    private readonly Action receive;
    private int delivered;

    /// <summary>Sends <paramref name="source"/> over a link with these settings.</summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public LinkSampleProvider(ISampleProvider source, LinkSettings settings)
    {
        this.source = source;
        int blockSize = sizeof(short) * source.WaveFormat.Channels;
        var timeline = new LinkTimeline(settings);
        int capacity = settings.CodingRecipe.PayloadCapacity(settings, blockSize);
        floats = new float[settings.MostQamSymbols / sizeof(short)];
        receive = settings.IsCoded ? Coded(timeline, blockSize) : Uncoded(timeline, capacity);
    }

    /// <summary>The source's format.</summary>
    public WaveFormat WaveFormat => source.WaveFormat;

    /// <summary>Frames sent so far.</summary>
    public long Frames { get; private set; }

    /// <summary>Those of them whose CRC failed; in a coded link, the blocks that were given up.</summary>
    public long DamagedFrames { get; private set; }

    private ReadOnlySpan<short> Pcm => MemoryMarshal.Cast<byte, short>(received.WrittenSpan);

    /// <inheritdoc/>
    public int Read(Span<float> buffer)
    {
        int written = 0;
        while (written < buffer.Length && (delivered < Pcm.Length || ReceiveMore()))
        {
            buffer[written++] = Pcm[delivered++] / FullScale;
        }

        return written;
    }

    private static SignalChain WithSource(LinkTimeline timeline, Action<Frame> fill) =>
        new(timeline, stages => stages.Replace(LinkStage.Source, Stage.From(fill)));

    private bool ReceiveMore()
    {
        received.ResetWrittenCount();
        delivered = 0;
        receive();
        return !Pcm.IsEmpty;
    }

    /// <summary>Transport blocks come out in order, some frames after they go in.</summary>
    private Action Coded(LinkTimeline timeline, int blockSize)
    {
        bool hasEnded = false;
        void Fill(Frame frame)
        {
            if (frame.Block!.Plan.Transmission == 1)
            {
                Span<byte> data = frame.Block.Sent;
                frame.PayloadLength = hasEnded ? 0 : ReadPcm(data[..(data.Length / blockSize * blockSize)]);
                data[frame.PayloadLength..].Clear();
                hasEnded = frame.PayloadLength == 0;
            }
        }

        SignalChain chain = WithSource(timeline, Fill);
        var sink = new BlockSink((data, _) => received.Write<byte>(data));
        return () =>
        {
            while (received.WrittenCount == 0 && !sink.IsFinished)
            {
                sink.Process(chain.Run(Frames));
                Frames += sink.IsFinished ? 0 : 1;
                DamagedFrames = sink.DamagedBlocks;
            }
        };
    }

    private Action Uncoded(LinkTimeline timeline, int capacity)
    {
        var bytes = new byte[capacity];
        int length = 0;
        var scrambler = new Scrambler(timeline.Current.Settings.Seed);
        void Pack(Frame frame) => PayloadSource.Pack(bytes.AsSpan(0, length), scrambler, frame);
        SignalChain chain = WithSource(timeline, Pack);
        var sink = new PayloadSink((data, _) => data.CopyTo(bytes));
        return () =>
        {
            if ((length = ReadPcm(bytes)) > 0)
            {
                Frame frame = chain.Run(Frames++);
                sink.Process(frame);
                DamagedFrames += frame.CrcOk == true ? 0 : 1;
                received.Write(bytes.AsSpan(0, length));
            }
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
