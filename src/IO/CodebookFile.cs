using System.Text.Json;
using System.Text.Json.Nodes;

namespace GhcLink.IO;

/// <summary>
/// Codebooks as JSON: <c>entries[index][antenna][stream]</c> is a weight, <c>[re, im]</c> or a real number.
/// </summary>
public static class CodebookFile
{
    private const int Version = 1;
    private const double LargestWeight = 1e6;

    /// <summary>Reads a codebook. Without a <c>name</c> it is called after its file.</summary>
    /// <exception cref="InvalidInputException">The file is missing or wrong.</exception>
    public static Codebook Read(string path) => From(JsonFile.Read(path), path);

    /// <summary>The JSON that <see cref="Read"/> takes.</summary>
    public static string Format(Codebook codebook) => Format(codebook, null);

    /// <summary>With figures under <c>analysis</c>, which a reader ignores. An entry goes on one line.</summary>
    internal static string Format(Codebook codebook, JsonObject? analysis)
    {
        var head = new JsonObject
        {
            ["version"] = Version,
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
                select new[] { Parts(entry[antenna, 0]), Parts(entry[antenna, 1]) }
            )
        );
        return $"{JsonFile.Format(head)[..^3]},\n  \"entries\": [\n    {string.Join(",\n    ", entries)}\n  ]\n}}\n";
    }

    internal static Codebook From(JsonElement root, string path)
    {
        JsonFile.CheckVersion(root, path, Version);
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
            items.Length is 0 or > Codebook.MaxEntries,
            path,
            $"has {items.Length} entries; use 1 to {Codebook.MaxEntries}"
        );

        int antennas = JsonFile.FindText(root, "antennas", path) is string given
            ? Quantity.At($"{path}: antennas", given, Quantity.Int32)
            : JsonFile.Items(items[0], $"{path}: entries[0]").Length;
        BadInput.ThrowIf(antennas is not (2 or 4 or 8), path, $"is for {antennas} antennas; use 2, 4 or 8");
        string name = JsonFile.FindText(root, "name", path)?.Trim() ?? "";
        BadInput.ThrowIf(name.Length > 200, $"{path}: name", "is longer than 200 characters");
        return new Codebook(
            Wording.Printable(name.Length > 0 ? name : Path.GetFileNameWithoutExtension(path)),
            items.Select((item, index) => Entry(item, antennas, $"{path}: entries[{index}]"))
        );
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
        BadInput.ThrowIf(
            weights.SelectMany(row => row).All(weight => weight.Magnitude < 1 / LargestWeight),
            place,
            "is all zero, and would send nothing"
        );
        return new Precoder([.. weights.Select(row => row[0])], [.. weights.Select(row => row[1])]);
    }

    private static Complex[] Row(JsonElement row, string place) =>
        JsonFile.Items(row, place) is [var first, var second]
            ? [Weight(first, $"{place}[0]"), Weight(second, $"{place}[1]")]
            : throw new InvalidInputException(place, "expected two weights, one for each Alamouti stream");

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
