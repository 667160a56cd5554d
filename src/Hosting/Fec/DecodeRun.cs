using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using GhcLink.Coding;

namespace GhcLink.Hosting;

/// <summary>Combines the blocks of some inputs and decodes them, until the longest input ends.</summary>
internal sealed class DecodeRun(TransportFormat format, BlockReader[] readers, int[] redundancyVersions, int limit)
    : FecRun
{
    private readonly SoftBuffer buffer = new();
    private readonly float[] llrs = new float[format.CodedBits];
    private long blocks;
    private long failures;
    private long? firstFailure;
    private long iterations;
    private long notFinite;

    public override void Run(Stream output)
    {
        var decoder = new TransportDecoder { MaxIterations = limit };
        var block = new byte[format.BlockBytes];
        bool isLive = readers.Any(reader => reader.IsPipe);
        for (; Receive(); blocks++)
        {
            DecodeResult result = decoder.Decode(buffer, block);
            iterations += result.Iterations;
            if (!result.Ok)
            {
                failures++;
                firstFailure ??= blocks;
            }

            output.Write(block);
            if (isLive)
            {
                output.Flush();
            }
        }
    }

    public override JsonObject Report(Messages messages)
    {
        foreach (BlockReader reader in readers.Where(reader => MissingBytes(reader) > 0))
        {
            messages.Warn(
                $"{reader.Name} ended {MissingBytes(reader):N0} bytes before the end of the last block; "
                    + "the missing LLRs count as not received"
            );
        }

        if (notFinite > 0)
        {
            messages.Warn($"{notFinite:N0} LLRs were not finite, and count as not received");
        }

        return Summarise(
            format,
            blocks,
            failures == 0 ? "decoded; none failed" : $"decoded; {failures:N0} failed, first block {firstFailure:N0}",
            new()
            {
                ["failed_blocks"] = failures,
                ["first_failed_block"] = firstFailure,
                ["mean_iterations"] = (double)iterations / Math.Max(1, blocks),
                ["missing_bytes"] = readers.Sum(MissingBytes),
                ["not_finite_llrs"] = notFinite,
            },
            messages
        );
    }

    private long MissingBytes(BlockReader reader) =>
        (blocks - reader.Blocks) * llrs.Length * sizeof(float) + reader.MissingBytes;

    private bool Receive()
    {
        bool any = false;
        buffer.Reset(format);
        for (int input = 0; input < readers.Length; input++)
        {
            if (readers[input].Read(MemoryMarshal.AsBytes(llrs.AsSpan()), sizeof(float)))
            {
                notFinite += TensorPrimitives.IsFiniteAll<float>(llrs) ? 0 : llrs.Count(llr => !float.IsFinite(llr));
                buffer.Add(llrs, redundancyVersions[input]);
                any = true;
            }
        }

        return any;
    }
}
