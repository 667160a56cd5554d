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
        (Stream opened, string place) = NpzArchive.Open(path, wanted, warn);
        using Stream array = opened;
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
        double needed = header.DataBytes;
        BadInput.ThrowIf(
            length < needed,
            place,
            Invariant($"is cut short: {shape} takes {needed:0} bytes, and {length} are there")
        );
        GainAxis[] axes = Axes(header);
        NumberType type = header.Type;
        bool hasParts = type.IsReal && axes is [.., { Length: 2 }];
        long imaginaryStep = type.IsReal ? 0 : 1;
        if (hasParts)
        {
            // Pairs of the integers that radios record are I/Q samples, with a full scale of 1.
            type = type is { Kind: NumberKind.Signed, Bytes: <= 4 }
                ? new(type.Kind, type.Bytes, type.BigEndian)
                : type with { IsReal = false };
            imaginaryStep = axes[^1].Step;
            axes = axes[..^1];
            BadInput.ThrowIf(
                antennas == 2 && axes.Count(axis => axis.Length > 1) < 2 && axes is not [_, .., { Length: 2 }],
                place,
                $"is a real array with {shape}, whose last axis could be two antennas' magnitudes or one gain's "
                    + "parts; save complex gains, or their parts with the shape (frames, 2, 2)"
            );
        }

        var grid = new GainGrid(place, bytes, type, axes, shape)
        {
            ImaginaryStep = imaginaryStep,
            Remedy = $"save it with the shape (frames, {antennas}{(hasParts ? ", 2" : "")})",
        };
        GainArray gains = grid.Arrange(antennas, warn);
        if (type.IsReal)
        {
            warn(
                $"{place}: is a real array with {shape}, so each number is taken as a gain with no phase; "
                    + $"for real and imaginary parts, save the shape (frames, {antennas}, 2)"
            );
        }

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
