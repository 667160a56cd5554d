using System.Text.Json;
using System.Text.Json.Nodes;

namespace GhcLink.IO;

/// <summary>
/// Codebooks as JSON: <c>entries[index][antenna][stream]</c> is a weight, <c>[re, im]</c> or a real number. In
/// version 1 a stream is one of the Alamouti code's two, which each have half the power. In version 2 it is a layer,
/// and the weights are as radiated.
/// </summary>
public static class CodebookFile
{
    private const int AlamoutiVersion = 1,
        LayersVersion = 2;
    private const double LargestWeight = 1e6;

    /// <summary>Reads a codebook. Without a <c>name</c> it is called after its file.</summary>
    /// <exception cref="InvalidInputException">The file is missing or wrong.</exception>
    public static Codebook Read(string path) => From(JsonFile.Read(path), path);

    /// <summary>The JSON that <see cref="Read"/> takes.</summary>
    public static string Format(Codebook codebook) =>
        Format(codebook, null, forLayers: codebook.Any(entry => entry.Beams != 2));

    /// <summary>With figures under <c>analysis</c>, which a reader ignores. An entry goes on one line.</summary>
    internal static string Format(Codebook codebook, JsonObject? analysis, bool forLayers)
    {
        var head = new JsonObject
        {
            ["version"] = forLayers ? LayersVersion : AlamoutiVersion,
            ["name"] = codebook.Name,
            ["antennas"] = codebook.Antennas,
        };
        if (analysis is not null)
        {
            head["analysis"] = analysis;
        }

        static double[] Parts(Complex weight) => [weight.Real + 0.0, weight.Imaginary + 0.0];
        IEnumerable<string> entries = codebook.Select(entry =>
            JsonSerializer.Serialize(
                from antenna in Enumerable.Range(0, entry.Antennas)
                select from beam in Enumerable.Range(0, entry.Beams)
                       select Parts(entry[antenna, beam] / Math.Sqrt(forLayers ? entry.Beams : 1))
            )
        );
        return $"{JsonFile.Format(head)[..^3]},\n  \"entries\": [\n    {string.Join(",\n    ", entries)}\n  ]\n}}\n";
    }

    internal static Codebook From(JsonElement root, string path)
    {
        int version = JsonFile.CheckVersion(root, path, LayersVersion);
        Dictionary<string, JsonElement> members = JsonFile.Members(
            root,
            path,
            ["version", "name", "antennas", "analysis", "entries"]
        );
        BadInput.ThrowIf(
            !members.TryGetValue("entries", out JsonElement list),
            path,
            "has no 'entries'; `ghclink codebook dft --json` shows the form"
        );
        JsonElement[] items = JsonFile.Items(list, $"{path}: entries");
        BadInput.ThrowIf(
            items.Length is 0 or > Codebook.MaxEntriesInAll,
            path,
            $"has {items.Length} entries; use 1 to {Codebook.MaxEntries}"
        );

        int antennas = JsonFile.FindText(root, "antennas", path) is string given
            ? Quantity.At($"{path}: antennas", given, Quantity.Int32)
            : JsonFile.Items(items[0], $"{path}: entries[0]").Length;
        BadInput.ThrowIf(
            antennas is not (2 or 4 or 8 or 16 or 32),
            path,
            $"is for {antennas} antennas; use 2, 4, 8, 16 or 32"
        );
        string name = JsonFile.FindText(root, "name", path)?.Trim() ?? "";
        BadInput.ThrowIf(name.Length > 200, $"{path}: name", "is longer than 200 characters");
        Precoder[] entries = [.. items.Select((item, index) => Entry(item, antennas, $"{path}: entries[{index}]"))];
        CheckRanks(entries, path);

        // A file that names no version may well be for layers.
        bool forLayers = version == LayersVersion || Array.Exists(entries, entry => entry.Beams != 2);
        return new Codebook(
            Wording.Printable(name.Length > 0 ? name : Path.GetFileNameWithoutExtension(path)),
            forLayers ? entries.Select(entry => entry.Scale(Math.Sqrt(entry.Beams))) : entries
        );
    }

    private static void CheckRanks(Precoder[] entries, string path)
    {
        for (int index = 1; index < entries.Length; index++)
        {
            BadInput.ThrowIf(
                entries[index].Beams < entries[index - 1].Beams,
                $"{path}: entries[{index}]",
                "has fewer columns than the entry before it; list the ranks in rising order"
            );
        }

        int most = entries.CountBy(entry => entry.Beams).Max(rank => rank.Value);
        BadInput.ThrowIf(most > Codebook.MaxEntries, path, $"has {most} entries; use 1 to {Codebook.MaxEntries}");
    }

    private static Precoder Entry(JsonElement entry, int antennas, string place)
    {
        JsonElement[] rows = JsonFile.Items(entry, place);
        BadInput.ThrowIf(
            rows.Length != antennas,
            place,
            $"has {rows.Length} rows; expected one for each of {antennas} antennas"
        );
        Complex[][] weights = [.. rows.Select((row, antenna) => Row(row, $"{place}[{antenna}]"))];
        int other = Array.FindIndex(weights, row => row.Length != weights[0].Length);
        BadInput.ThrowIf(
            other >= 0,
            $"{place}[{other}]",
            $"expected {weights[0].Length} weights, as the first antenna has"
        );
        BadInput.ThrowIf(
            weights[0].Length > antennas,
            place,
            $"has {weights[0].Length} streams on {antennas} antennas; the order is entries[index][antenna][stream]"
        );
        BadInput.ThrowIf(
            weights.SelectMany(row => row).All(weight => weight.Magnitude < 1 / LargestWeight),
            place,
            "is all zero, and would send nothing"
        );
        return Precoder.FromColumns(weights[0].Select((_, beam) => weights.Select(row => row[beam])));
    }

    private static Complex[] Row(JsonElement row, string place) =>
        JsonFile.Items(row, place) is { Length: >= 1 and <= SpatialScheme.MaxBeams } weights
            ? [.. weights.Select((weight, beam) => Weight(weight, $"{place}[{beam}]"))]
            : throw new InvalidInputException(
                place,
                "expected 1 to 4 weights: one for each layer, or two for Alamouti"
            );

    private static Complex Weight(JsonElement weight, string place)
    {
        double Part(JsonElement part)
        {
            double value = Quantity.At(place, JsonFile.Text(part, place), text => Quantity.Real(text));
            BadInput.ThrowIfOutside(place, value, -LargestWeight, LargestWeight);
            return value;
        }

        return weight.ValueKind != JsonValueKind.Array ? Part(weight)
            : JsonFile.Items(weight, place) is [var re, var im] ? new Complex(Part(re), Part(im))
            : throw new InvalidInputException(place, "expected [re, im] or a real number");
    }
}
