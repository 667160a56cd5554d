using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>An array that has been unpacked from an .npz archive.</summary>
internal sealed class NpzArray
{
    private readonly NpyHeader header;
    private readonly SpooledBytes bytes;

    public NpzArray(RecordingStore archive, string name)
    {
        Place = archive.Place(name);
        (Stream opened, long length) = archive.Open($"{name}.npy");
        using Stream stream = opened;
        header = NpyHeader.Read(stream, Place);
        SpooledBytes.CheckSize(Math.Max(length, header.DataBytes), Place);
        bytes = new SpooledBytes(Place);
        var chunk = new byte[1 << 16];
        for (int read; (read = stream.Read(chunk)) > 0;)
        {
            bytes.Append(chunk.AsSpan(0, read));
        }

        BadInput.ThrowIf(
            bytes.Length != header.DataBytes,
            Place,
            $"is damaged: the shape {ShapeText} takes {header.DataBytes:0} bytes, and {bytes.Length} are there"
        );
    }

    public string Place { get; }

    public long[] Shape => header.Shape;

    public string ShapeText => header.ShapeText;

    public bool IsReal => header.Type.IsReal;

    public ulong Hash => bytes.Hash;

    /// <summary>Elements from one index of an axis to the next. Axes are counted from the last, which is 1.</summary>
    public long Stride(int axisFromEnd) =>
        (header.IsFortran ? Shape[..^axisFromEnd] : Shape[^(axisFromEnd - 1)..]).Aggregate(1L, (a, b) => a * b);

    /// <summary>Reads neighbouring elements. A complex one is two numbers.</summary>
    public void Read(long firstElement, Span<double> numbers)
    {
        NumberType type = header.Type;
        var stored = new byte[numbers.Length * type.Bytes];
        bytes.Read(firstElement * type.SampleBytes, stored);
        type.MakeLittleEndian(stored);
        if (type is { Kind: NumberKind.Float, Bytes: sizeof(double) })
        {
            MemoryMarshal.Cast<byte, double>(stored).CopyTo(numbers);
            return;
        }

        var single = new float[numbers.Length];
        type.Decode(stored, single);
        System.Numerics.Tensors.TensorPrimitives.ConvertChecked<float, double>(single, numbers);
    }

    public double Real(long element)
    {
        Span<double> number = [0];
        Read(element, number);
        return number[0];
    }
}
