using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>
/// LLRs as 32-bit floats, from bare floats or from NumPy arrays of any real type. Arrays may follow one another, as
/// they do when each block is saved to one open file.
/// </summary>
internal sealed class LlrStream(Stream source, string name, int blockValues, Action<string> warn)
    : ReadOnlyStream(source)
{
    private const int MagicBytes = 6,
        ChunkValues = 1 << 13,
        MaxFortranBytes = 1 << 30;

    private readonly float[] values = new float[ChunkValues];
    private readonly byte[] stored = new byte[ChunkValues * sizeof(double)];
    private readonly byte[] decoded = new byte[ChunkValues * sizeof(float)];
    private ReadOnlyMemory<byte> unread;
    private Stream? elements;

    /// <summary>Null for bare floats.</summary>
    private NumberType? type;
    private long valuesLeft;
    private bool ended;

    /// <summary>The values that an array's header promised, and that its file did not have.</summary>
    public long MissingValues => ended ? valuesLeft : 0;

    /// <summary>A file is checked at once, and a pipe when it is first read.</summary>
    public static BlockReader Open(string path, int blockValues, Action<string> warn, CancellationToken stop)
    {
        (string file, string? member) = Resolve(path);
        string name = StandardStreams.InputName(file);
        Stream opened = StandardStreams.OpenInput(file);
        bool isPipe = !opened.CanSeek,
            isArchive = SigMFPaths.HasEnding(file, ".npz");
        byte[] head = isPipe ? [] : IqSources.Head(opened);
        if (isArchive && Container.Of(head)?.Kind == ContainerKind.Zip)
        {
            opened.Dispose();
            (opened, name) = NpzArchive.Open(file, member, warn);
            head = [];
        }

        var llrs = new LlrStream(isPipe ? new StoppableStream(opened, stop) : opened, name, blockValues, warn);
        return llrs.DisposeOnError(() =>
        {
            Refuse(head, name);
            if (!isPipe)
            {
                llrs.Begin();
                BadInput.ThrowIf(
                    llrs.type is null && (isArchive || SigMFPaths.HasEnding(file, ".npy")),
                    name,
                    "does not start as a NumPy file; write it with numpy.save, or rename it if it is bare 32-bit floats"
                );
            }

            return new BlockReader(llrs, name, isPipe, stop);
        });
    }

    /// <summary>A name that is no file may be ARCHIVE.npz#ARRAY.</summary>
    public static (string File, string? Member) Resolve(string path) =>
        !File.Exists(path) && path.LastIndexOf(".npz#", StringComparison.OrdinalIgnoreCase) is >= 0 and int mark
            ? (path[..(mark + ".npz".Length)], path[(mark + ".npz#".Length)..])
            : (path, null);

    public override int Read(Span<byte> buffer)
    {
        while (!ended && unread.IsEmpty && (elements is null || type is not null))
        {
            if (valuesLeft == 0)
            {
                Begin();
            }
            else
            {
                Decode((buffer.Length + sizeof(float) - 1) / sizeof(float));
            }
        }

        return !unread.IsEmpty ? unread.MoveTo(buffer)
            : ended ? 0
            : source.Read(buffer);
    }

    private static void Refuse(byte[] head, string name)
    {
        if (!NpyHeader.IsOne(head) && Container.Of(head) is Container other)
        {
            throw new InvalidInputException(name, $"is {other.Name}; save the LLRs as bare 32-bit floats, or as .npy");
        }
    }

    /// <summary>Reads the start of the input, or whatever follows an array.</summary>
    private void Begin()
    {
        byte[] magic = source.ReadUpTo(MagicBytes);
        elements = source;
        if (NpyHeader.IsOne(magic))
        {
            BeginArray(NpyHeader.Read(new PrefixedStream(magic, source), name));
        }
        else if (type is null)
        {
            Refuse(magic, name);
            unread = magic;
        }
        else
        {
            ended = true;
            if (magic.Length > 0)
            {
                long extra = magic.Length + source.Skip(long.MaxValue);
                warn($"{name}: has {extra} bytes after its array, which are left out");
            }
        }
    }

    private void BeginArray(NpyHeader header)
    {
        BadInput.ThrowIf(!header.Type.IsReal, name, "is a complex array, and LLRs are real; demodulate it first");
        BadInput.ThrowIf(header.DataBytes > 1e17, name, $"has the shape {header.ShapeText}, so it is damaged");
        long[] axes = [.. header.Shape.Where(length => length != 1)];
        if (type is null && axes is [long rows, long columns] && rows == blockValues && columns != blockValues)
        {
            warn($"{name}: has the shape {header.ShapeText}, and is read by rows; transpose it if a column is a block");
        }

        type = header.Type;
        valuesLeft = axes.Aggregate(1L, (product, length) => product * length);
        if (header.IsFortran && axes.Length > 1)
        {
            elements = new MemoryStream(InRowOrder(header, axes));
        }
    }

    private byte[] InRowOrder(NpyHeader header, long[] axes)
    {
        BadInput.ThrowIf(
            header.DataBytes > MaxFortranBytes,
            name,
            "is in Fortran order, which is read whole, and has over 1 GiB; save numpy.ascontiguousarray of it"
        );
        byte[] columns = source.ReadUpTo((int)header.DataBytes);
        BadInput.ThrowIf(columns.Length < header.DataBytes, name, "is cut short, and in Fortran order no row is whole");
        int size = header.Type.Bytes;
        var rows = new byte[columns.Length];
        for (int index = 0; index < valuesLeft; index++)
        {
            // The same indices, counted with the first one fastest.
            long place = 0;
            for (long axis = axes.Length - 1, rest = index; axis >= 0; rest /= axes[axis--])
            {
                place = place * axes[axis] + rest % axes[axis];
            }

            columns.AsSpan((int)place * size, size).CopyTo(rows.AsSpan(index * size));
        }

        return rows;
    }

    /// <summary>It waits for one value only, since a pipe's writer may be waiting for the answer to a block.</summary>
    private void Decode(int wanted)
    {
        int size = type!.Bytes;
        Span<byte> bytes = stored.AsSpan(0, size * (int)Math.Min(Math.Clamp(wanted, 1, ChunkValues), valuesLeft));
        int read = elements!.Read(bytes);
        if (read % size > 0)
        {
            Span<byte> rest = bytes.Slice(read, size - read % size);
            read += elements.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false);
        }

        int count = read / size;
        bytes = bytes[..(count * size)];
        type.MakeLittleEndian(bytes);
        type.Decode(bytes, values.AsSpan(0, count));
        MemoryMarshal.AsBytes(values.AsSpan(0, count)).CopyTo(decoded);
        unread = decoded.AsMemory(0, count * sizeof(float));
        valuesLeft -= count;
        ended = count == 0;
    }
}
