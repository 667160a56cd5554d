using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>What a column of a delay profile holds, by its heading.</summary>
/// <param name="Column">The tool's name for it.</param>
/// <param name="Unit">Empty if the heading gives none.</param>
/// <param name="IsOwn">Whether the heading is the tool's own, which wins over one in a standard's words.</param>
internal sealed partial record ProfileHeading(string Column, string Unit, bool IsOwn)
{
    private const string Qualifier = "excess|relative|rel|average|avg|mean|normali[sz]ed|tap|path|cluster",
        Noun = "delays?|time|powers?|gains?";

    /// <summary>Null for a column that a profile does not use.</summary>
    public static ProfileHeading? Of(string cell)
    {
        string name = string.Join('_', Word().Matches(cell.ToLowerInvariant()).Select(word => word.Value));
        return Own(name.Replace("_in_", "_")) ?? AsPrinted(name);
    }

    public static bool NameDelayAndPower(string[] cells) =>
        cells.Select(cell => Of(cell)?.Column).ToArray() is var columns
        && columns.Contains("delay")
        && (columns.Contains("power") || columns.Contains("ratio"));

    /// <summary>Splits headings that have only spaces between them, and may have spaces in them.</summary>
    /// <param name="line">The header.</param>
    /// <param name="width">The cells of a row, which tell whether "Tap delay" is one heading or two.</param>
    public static string[] Split(string line, int width)
    {
        string[] cells = [.. Phrase().Matches(line).Select(phrase => phrase.Value)];
        return cells.Length == width - 1 && cells is [string first, .. var others] && first.Split(null, 2) is [_, _] two
            ? [.. two, .. others]
            : cells;
    }

    private static ProfileHeading? Own(string name) =>
        name.Split('_', 2) switch
        {
            _ when name is "delay_unit" or "ray_doppler" or "fading" or "profile" or "tap" => new(name, "", true),
            ["delay" or "delays", .. var rest] => new("delay", string.Concat(rest), true),
            ["power" or "powers" or "gain", "db"] or ["power"] => new("power", name == "power" ? "" : "db", true),
            ["power", "linear" or "normalised" or "normalized"] => new("ratio", "", true),
            _ => null,
        };

    /// <summary>The headings of 3GPP's and ITU-R's tables, and the names of MATLAB's properties.</summary>
    private static ProfileHeading? AsPrinted(string name)
    {
        Match match = Printed().Match(name.Replace("_", ""));
        string unit = match.Groups["unit"].Value;
        return match.Groups["noun"].Value.TrimEnd('s') switch
        {
            "delay" when unit == "" && name.Contains("normali") => new("delay", "normalized", false),
            "delay" or "time" => new("delay", unit, false),
            "power" when unit == "linear" => new("ratio", "", false),
            "power" or "gain" when unit is "" or "db" => new("power", unit, false),
            _ when name is "fading_distribution" or "fading_type" => new("fading", "", false),
            _ when Counter().IsMatch(name) => new("tap", "", false),
            _ => null,
        };
    }

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex($@"^({Qualifier})*(?<noun>{Noun})(in)?(?<unit>db|linear|sec|[mu\u00b5\u03bcnp]?s)?$")]
    private static partial Regex Printed();

    [GeneratedRegex("^(tap|path|cluster)(_(no|number|index))?$")]
    private static partial Regex Counter();

    [GeneratedRegex(
        $@"(({Qualifier})\.?\s+)*({Noun})(\s+in)?(\s*[\[(][^\])]*[\])]|\s+(db|[mu\u00b5\u03bcnp]?s))?(?!\S)"
            + @"|(tap|path|cluster)\s*(#|no\.?|number|index)(?!\S)|fading\s+(distribution|type)|doppler\s+spectrum"
            + @"|\S+(\s+[\[(][^\])]*[\])])?",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Phrase();
}
