namespace GhcLink.IO;

/// <summary>An axis of stored gains. Its step is counted in numbers, two for a complex gain.</summary>
internal readonly record struct GainAxis(long Length, long Step);

/// <summary>Gains along axes that do not say which is the frames and which the antennas.</summary>
/// <param name="Place">The file, for messages.</param>
/// <param name="Bytes">The numbers and nothing else.</param>
/// <param name="Type">How each is stored.</param>
/// <param name="Axes">In the order of their indices.</param>
/// <param name="Shape">The axes in the file's own terms, to follow "has" in a message.</param>
internal sealed record GainGrid(string Place, ITraceBytes Bytes, NumberType Type, GainAxis[] Axes, string Shape)
{
    /// <summary>How many numbers after its real part a gain's imaginary part lies; 0 if it has none.</summary>
    public long ImaginaryStep { get; init; } = 1;

    /// <summary>Whether the file does say that its first axis is the frames, as a table's header may.</summary>
    public bool RowsAreFrames { get; init; }

    /// <summary>How a file of this kind says which gains make a frame.</summary>
    public required string Remedy { get; init; }

    public GainArray Arrange(int antennas, Action<string> warn)
    {
        BadInput.ThrowIf(Axes.Any(axis => axis.Length == 0), Place, $"has {Shape}, and so no gains");
        GainAxis[] axes = [.. Axes.Where(axis => axis.Length > 1).DefaultIfEmpty(new(1, Type.NumbersPerSample))];
        switch (axes)
        {
            case [var only] when only.Length % antennas == 0:
                if (antennas > 1 && only.Length > antennas)
                {
                    warn($"{Place}: has {Shape}, so each {antennas} gains in turn are taken as a frame; {Remedy}");
                }

                return Along(new(only.Length / antennas, only.Step * antennas), only with { Length = antennas });
            case [var only]:
                throw new InvalidInputException(
                    Place,
                    $"has {Shape}, and {only.Length} gains are not whole frames of {antennas} antennas; {Remedy}"
                );
            case [var rows, var columns] when columns.Length == antennas:
                if (rows.Length == antennas && !RowsAreFrames)
                {
                    warn($"{Place}: has {Shape}, which fits either way round; each row is taken as a frame");
                }

                return Along(rows, columns);

            // With fewer columns, it could as well be a few frames for another number of antennas.
            case [var rows, { Length: > Require.MaxAntennas } columns] when rows.Length == antennas && !RowsAreFrames:
                return Along(columns, rows);
            default:
                throw new InvalidInputException(
                    Place,
                    $"has {Shape}, which does not fit {TraceFile.Antennas(antennas)}; {Remedy}"
                );
        }

        GainArray Along(GainAxis frame, GainAxis antenna) =>
            new(Bytes, Type, frame.Length, antennas, ((int)frame.Step, antenna.Step, ImaginaryStep));
    }
}
