using GhcLink.Vectors;

namespace GhcLink;

/// <summary>Spatial multiplexing: a symbol on every layer of every resource element.</summary>
internal sealed class LayerScheme(int layers)
    : SpatialScheme(layers == 1 ? "1 layer" : $"{layers} layers", beams: layers, elements: 1, symbols: layers)
{
    /// <summary>The elements whose layers are kept on the stack at once.</summary>
    private const int Chunk = 128;

    public override void Encode(ReadOnlyIqSpan symbols, IqBuffer beams)
    {
        int elements = symbols.Length / Beams,
            stride = 2 * beams.PlaneStride;
        Require.Length(symbols.Length, elements * Beams);
        Require.Within(elements, 0, beams.Length);
        Require.Within(Beams, 1, beams.Streams);
        for (int start = 0; start < elements; start += Chunk)
        {
            ReadOnlyIqSpan part = symbols.Slice(start * Beams, Math.Min(Chunk, elements - start) * Beams);
            Deal(part.I, beams.Planes[start..], stride);
            Deal(part.Q, beams.Planes[(start + beams.PlaneStride)..], stride);
        }
    }

    public override void Detect(BeamSignal signal, Detection result)
    {
        CheckSizes(signal, result);
        Span<float> re = stackalloc float[Beams * Chunk],
            im = stackalloc float[Beams * Chunk],
            snrs = stackalloc float[Beams * Chunk];
        for (int start = 0; start < signal.Length; start += Chunk)
        {
            int count = Math.Min(Chunk, signal.Length - start);
            var kernel = new Lmmse(signal, start, count, re, im, snrs);
            Simd.Run(ref kernel, count);
            Collect(re, result.Symbols.I.Slice(start * Beams, count * Beams));
            Collect(im, result.Symbols.Q.Slice(start * Beams, count * Beams));
            Collect(snrs, result.Snrs.Slice(start * Beams, count * Beams));
        }
    }

    public override void PredictSnrs(BeamSignal signal, Span<float> snrs)
    {
        Require.Length(signal.Beams, Beams);
        var kernel = new Lmmse(signal, 0, signal.Length, [], [], snrs[..(Beams * signal.Length)]);
        Simd.Run(ref kernel, signal.Length);
    }

    /// <summary>Deals values out to layers that lie a stride apart. Dealing to two is splitting I from Q.</summary>
    private void Deal(ReadOnlySpan<float> values, Span<float> planes, int stride)
    {
        int count = values.Length / Beams;
        switch (Beams)
        {
            case 1:
                values.CopyTo(planes);
                break;
            case 2:
                Pair(planes, 0, stride, count).CopyFrom(values);
                break;
            case 4:
                IqSpan halves = Pair(stackalloc float[4 * Chunk], 0, 2 * count, 2 * count);
                halves.CopyFrom(values);
                Pair(planes, 0, 2 * stride, count).CopyFrom(halves.I);
                Pair(planes, stride, 3 * stride, count).CopyFrom(halves.Q);
                break;
            default:
                for (int i = 0; i < count; i++)
                {
                    planes[i] = values[3 * i];
                    planes[stride + i] = values[3 * i + 1];
                    planes[2 * stride + i] = values[3 * i + 2];
                }

                break;
        }
    }

    /// <summary>The reverse, for layers that lie one after another.</summary>
    private void Collect(Span<float> planes, Span<float> values)
    {
        int count = values.Length / Beams;
        switch (Beams)
        {
            case 1:
                planes[..count].CopyTo(values);
                break;
            case 2:
                Pair(planes, 0, count, count).CopyTo(values);
                break;
            case 4:
                IqSpan halves = Pair(stackalloc float[4 * Chunk], 0, 2 * count, 2 * count);
                Pair(planes, 0, 2 * count, count).CopyTo(halves.I);
                Pair(planes, count, 3 * count, count).CopyTo(halves.Q);
                halves.CopyTo(values);
                break;
            default:
                for (int i = 0; i < count; i++)
                {
                    values[3 * i] = planes[i];
                    values[3 * i + 1] = planes[count + i];
                    values[3 * i + 2] = planes[2 * count + i];
                }

                break;
        }
    }

    private static IqSpan Pair(Span<float> planes, int first, int second, int count) =>
        new(planes.Slice(first, count), planes.Slice(second, count));
}
