namespace GhcLink.IO;

/// <summary>Keeps a name that promises one format from an output that holds another.</summary>
internal static class OutputName
{
    /// <summary>Tables, documents, pictures and sound. Endings such as .bin, .dat and .log promise nothing.</summary>
    private static readonly string[] Formats = (
        ".csv .tsv .json .jsonl .ndjson .xml .yaml .yml .toml .html .htm .md .xlsx .xls .ods .parquet .feather .arrow "
        + ".avro .orc .pkl .pickle .pt .hdf .hdf5 .nc .rds .sqlite .db .pcap .pcapng .lz4 .rar .pdf .svg .png .jpg "
        + ".jpeg .wav .rf64 .aif .au .caf .opus .m4a .aac .sigmf-meta .sigmf-data"
    ).Split(' ');

    /// <summary>Whether the ending is that of a known format, a raw sample format included.</summary>
    public static bool PromisesFormat(string path) =>
        Formats.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
        || Container.IsNamedAsOne(path)
        || SampleFormats.OfExtension(path) is not null;

    /// <summary>For the options that always write the same formats. A payload may have any name.</summary>
    public static void Check(string option, string path)
    {
        switch (option)
        {
            case "--metrics" or "--reverse-metrics":
                Require(option, path, "JSON Lines or CSV", ".jsonl", ".csv", ".ndjson", ".json");
                break;
            case "--out":
                Require(option, path, "CSV", ".csv");
                break;
            case "--audio-out":
                Require(option, path, "WAV", ".wav", ".rf64");
                break;
        }
    }

    /// <param name="option">The flag that names the file.</param>
    /// <param name="path">The file.</param>
    /// <param name="holds">What is written, in words.</param>
    /// <param name="endings">The endings that suit it.</param>
    public static void Require(string option, string path, string holds, params string[] endings) =>
        BadInput.ThrowIf(
            PromisesFormat(path) && !endings.Any(ending => SigMFPaths.HasEnding(path, ending)),
            option,
            $"the output is {holds}, so {path} would be misnamed; end it in {string.Join(" or ", endings.Take(2))}"
        );
}
