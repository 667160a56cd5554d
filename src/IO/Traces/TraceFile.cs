namespace GhcLink.IO;

/// <summary>Works out a trace's format, and finds its gains.</summary>
internal static class TraceFile
{
    public const float LargestGain = 1e6f;

    private const string Formats = "use a .cf32, SigMF, .npy, .npz, .csv, .tsv or .txt file";

    /// <summary>Whether the file is bare gains, which are the same however many antennas share them.</summary>
    public static bool IsRaw(string path) => SampleFormats.OfExtension(path) is { IsReal: false } && File.Exists(path);

    public static string Antennas(int count) => count == 1 ? "1 antenna" : $"{count} antennas";

    /// <summary>Names for a message, cut if there are many.</summary>
    public static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(21).Select((name, index) => index < 20 ? Wording.Quote(name) : "..."));

    /// <summary>Arrays whose antennas, side by side, are the trace's.</summary>
    public static GainArray[] Open(string path, int antennas, Action<string> warn)
    {
        if (IsRaw(path))
        {
            return [OpenRaw(path, antennas, warn)];
        }

        (string name, string? member) = IqSources.Resolve(path, _ => { });
        if (IqSources.IsSigMFOnDisk(name))
        {
            return SigMFTrace.Open(path, antennas, warn);
        }

        using FileStream file = InputFile.Open(name);
        BadInput.ThrowIf(!file.CanSeek, name, "is a pipe, and a trace is read more than once; save it as a file");
        byte[] head = IqSources.Head(file);
        Container? container = Container.Of(head);
        bool Ends(params string[] endings) => endings.Any(ending => SigMFPaths.HasEnding(name, ending));
        bool isText = Ends(".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".txt.gz");
        BadInput.ThrowIf(
            Ends(".mat") || head.AsSpan().StartsWith("MATLAB "u8) && !isText,
            name,
            "is a MATLAB file, which cannot be read; save the gains with writematrix(h, 'h.csv'), a row for each frame"
        );
        BadInput.ThrowIf(Ends(".xlsx", ".xls", ".ods"), name, "is a spreadsheet, which cannot be read; save it as CSV");
        if (container?.Kind == ContainerKind.Zip && Ends(".npz"))
        {
            return [NumPyTrace.OpenArchive(name, member, antennas, warn)];
        }

        if (container is { Kind: not (ContainerKind.Wav or ContainerKind.Foreign) } && !isText)
        {
            return SigMFTrace.Open(path, antennas, warn);
        }

        BadInput.ThrowIf(member is not null, name, "is not an archive, so # cannot name a part of it");
        if (NpyHeader.IsOne(head) || Ends(".npy", ".npz"))
        {
            return [NumPyTrace.Open(file, name, antennas, warn)];
        }

        if (isText && container is null or { Kind: ContainerKind.Gzip })
        {
            using Stream text = container is null
                ? file
                : RecordingStore.Unpack(file, container.Kind, name, problem => warn($"{name}: {problem}"));
            return [CsvTrace.Read(UserText.Lines(text, name), name, antennas, warn)];
        }

        throw new InvalidInputException(
            name,
            container is not null ? $"is {container.Name}, not a channel trace; {Formats}"
                : Ends(SigMFPaths.ArchiveEndings) ? "is named as a SigMF archive, but is none, or is damaged"
                : $"is not named as a channel trace of complex gains; {Formats}"
        );
    }

    private static GainArray OpenRaw(string path, int antennas, Action<string> warn)
    {
        NumberType type = SampleFormats.OfExtension(path)!;
        int frameBytes = type.SampleBytes * antennas;
        using FileStream file = InputFile.Open(path);
        BadInput.ThrowIf(
            !file.CanSeek || file.Length < frameBytes,
            path,
            $"must be a file of at least one frame, {frameBytes} bytes"
        );
        (long frames, long over) = Math.DivRem(file.Length, frameBytes);
        if (over != 0)
        {
            warn($"{path}: ends {over} bytes into a frame, which is left out; is the trace for {antennas} antennas?");
        }

        return GainArray.Interleaved(new FileBytes(path), type, frames, antennas);
    }
}
