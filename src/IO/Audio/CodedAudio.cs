using System.Buffers;
using GhcLink.Pipeline;
using GhcLink.Rx;

namespace GhcLink.IO;

/// <summary>
/// Takes PCM across a coded link on the caller's thread. Blocks come out in order, some frames after they go in.
/// </summary>
internal sealed class CodedAudio
{
    private readonly SignalChain chain;
    private readonly BlockSink sink;
    private readonly ArrayBufferWriter<byte> received = new();
    private bool hasEnded;

    /// <param name="timeline">The link's settings.</param>
    /// <param name="blockSize">The bytes of one sample on every channel.</param>
    /// <param name="read">Fills the start of a span with PCM, and returns how many bytes; 0 at the end.</param>
    public CodedAudio(LinkTimeline timeline, int blockSize, Func<Span<byte>, int> read)
    {
        void Fill(Frame frame)
        {
            if (frame.Block!.Plan.Transmission == 1)
            {
                Span<byte> data = frame.Block.Sent;
                frame.PayloadLength = hasEnded ? 0 : read(data[..(data.Length / blockSize * blockSize)]);
                data[frame.PayloadLength..].Clear();
                hasEnded = frame.PayloadLength == 0;
            }
        }

        chain = new SignalChain(timeline, stages => stages.Replace(LinkStage.Source, Stage.From<Frame>(Fill)));
        sink = new BlockSink((data, _) => received.Write<byte>(data));
    }

    public long Frames { get; private set; }

    public long DamagedBlocks => sink.DamagedBlocks;

    /// <summary>Runs frames until some PCM comes out, which lasts until the next call. Empty at the end.</summary>
    public ReadOnlySpan<byte> Next()
    {
        received.ResetWrittenCount();
        while (received.WrittenCount == 0 && !sink.IsFinished)
        {
            sink.Process(chain.Run(Frames));
            Frames += sink.IsFinished ? 0 : 1;
        }

        return received.WrittenSpan;
    }
}
