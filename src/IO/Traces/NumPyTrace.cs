using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>A trace in a NumPy array, alone or in an .npz archive.</summary>
internal static class NumPyTrace
{
    public static GainArray Open(FileStream file, string path, int antennas, Action<string> warn)
    {
        var header = NpyHeader.Read(file, path);
        return Arrange(header, new FileBytes(path, file.Position), file.Length - file.Position, path, antennas, warn);
    }

    /// <summary>The archive's one array, or the one that <paramref name="wanted"/> names.</summary>
    public static GainArray OpenArchive(string path, string? wanted, int antennas, Action<string> warn)
    {
        var store = RecordingStore.OpenArchive(path, ContainerKind.Zip, IqContext.ForLibrary(warn));
        string[] all = [.. store.Members.Where(name => name.EndsWith(".npy", StringComparison.Ordinal))],
            found = [.. all.Where(name => wanted is null || name == wanted || name == wanted + ".npy")];
        BadInput.ThrowIf(all.Length == 0, path, "holds no NumPy array");
        BadInput.ThrowIf(
            found.Length != 1,
            path,
            $"holds {(wanted is null ? $"{all.Length} arrays" : $"no array {Wording.Quote(wanted)}")}; "
                + $"name one as {path}#NAME, from {TraceFile.List(all.Select(name => name[..^".npy".Length]))}"
        );
        string place = store.Place(found[0]);
        using Stream array = store.Open(found[0]).Bytes;
        var header = NpyHeader.Read(array, place);
        var held = MemoryBytes.Of(array, place);
        return Arrange(header, held, held.Length, place, antennas, warn);
    }

    private static GainArray Arrange(
        NpyHeader header,
        ITraceBytes bytes,
        long length,
        string place,
        int antennas,
        Action<string> warn
    )
    {
        string shape = $"the shape {header.ShapeText}";

        // In a double, a damaged shape cannot overflow.
        double needed = header.Shape.Aggregate((double)header.Type.SampleBytes, (product, axis) => product * axis);
        BadInput.ThrowIf(
            length < needed,
            place,
            Invariant($"is cut short: {shape} takes {needed:0} bytes, and {length} are there")
        );
        GainAxis[] axes = Axes(header);
        long imaginaryStep = 1;
        if (header.Type.IsReal)
        {
            BadInput.ThrowIf(
                axes is not [.., { Length: 2 }],
                place,
                $"is a real array with {shape}, which has no last axis of 2 for the parts; save complex gains, or their "
                    + $"real and imaginary parts with the shape (frames, {antennas}, 2)"
            );
            imaginaryStep = axes[^1].Step;
            axes = axes[..^1];
            BadInput.ThrowIf(
                antennas == 2 && axes.Count(axis => axis.Length > 1) < 2 && axes is not [_, .., { Length: 2 }],
                place,
                $"is a real array with {shape}, whose last axis could be two antennas' magnitudes or one gain's "
                    + "parts; save complex gains, or their parts with the shape (frames, 2, 2)"
            );
        }

        var grid = new GainGrid(place, bytes, header.Type with { IsReal = false }, axes, shape)
        {
            ImaginaryStep = imaginaryStep,
            Remedy = $"save it with the shape (frames, {antennas}{(header.Type.IsReal ? ", 2" : "")})",
        };
        GainArray gains = grid.Arrange(antennas, warn);
        if (length > needed)
        {
            warn($"{place}: has {length - (long)needed} bytes after its array, which are left out");
        }

        return gains;
    }

    private static GainAxis[] Axes(NpyHeader header)
    {
        var axes = new GainAxis[header.Shape.Length];
        long step = header.Type.NumbersPerSample;
        for (int k = 0; k < axes.Length; k++)
        {
            int axis = header.IsFortran ? k : axes.Length - 1 - k;
            axes[axis] = new GainAxis(header.Shape[axis], step);
            step *= header.Shape[axis];
        }

        return axes;
    }
}
