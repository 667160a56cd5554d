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
    private readonly LlrDiagnosis diagnosis = new(format, redundancyVersions, limit);

    /// <summary>The extremes of each input, until it has shown both signs.</summary>
    private readonly (float Lowest, float Highest)[] ranges = new (float, float)[readers.Length];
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

        string? cause = Cause();
        messages.WarnOf(cause);
        if (cause is null && failures > blocks / 2)
        {
            messages.Note(
                "no other sign, type of number, --qam or --rv decodes the first blocks either; "
                    + "so the LLRs are too noisy, or --block-bits or --coded-bits is not the encoder's size"
            );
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
                ["likely_cause"] = cause,
            },
            messages
        );
    }

    private string? Cause()
    {
        foreach ((BlockReader reader, (float lowest, float highest)) in readers.Zip(ranges))
        {
            // Whole numbers read as floats are tiny, and the diagnosis can name those.
            if (lowest < 0 != highest > 0 && highest - lowest > 1e-30)
            {
                return $"{reader.Name} is never {(lowest < 0 ? "positive" : "negative")}, so it holds probabilities, "
                    + "hard bits or unsigned numbers and not LLRs, which are ln P(0) / P(1)"
                    + (lowest < 0 ? "" : "; such numbers pass as blocks of zeros, whatever was sent");
            }
        }

        if (blocks > 0 && notFinite == 0 && ranges.All(range => range is (0, 0)))
        {
            return "every value is zero, which says nothing of any bit";
        }

        if (ranges.Any(range => float.IsInfinity(range.Highest)) && notFinite > blocks * llrs.Length / 2)
        {
            return "most values are infinite; give a bit that is certain a large finite LLR";
        }

        long values = readers[0].Blocks * llrs.Length - readers[0].MissingBytes / sizeof(float);
        return failures > blocks / 2 || ranges.Any(range => range is (0, > 0)) ? diagnosis.Find(values) : null;
    }

    private long MissingBytes(BlockReader reader) =>
        Math.Max(reader.CutBytes, (blocks - reader.Blocks) * llrs.Length * sizeof(float) + reader.MissingBytes);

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
                diagnosis.Keep(input, MemoryMarshal.AsBytes(llrs.AsSpan()));
                if (ranges[input] is (float lowest, float highest) and not ( < 0, > 0))
                {
                    ranges[input] = (
                        float.MinNumber(lowest, TensorPrimitives.MinNumber<float>(llrs)),
                        float.MaxNumber(highest, TensorPrimitives.MaxNumber<float>(llrs))
                    );
                }

                any = true;
            }
        }

        return any;
    }
}
