using System.Text.Json.Nodes;

namespace GhcLink.Tests.Cli;

/// <summary>What collections and several inputs say about themselves reaches the output, or is named.</summary>
public sealed class JoinedNotesTests : Scratch
{
    [Theory, InlineData("c.sigmf-collection"), InlineData("c.sigmf")]
    public async Task A_collection_s_own_fields_are_kept_and_its_required_extension_is_reported(string input)
    {
        Recording("a", """, "core:license": "x:own" """);
        Save(
            "c.sigmf-collection",
            """
            {"collection": {"core:author": "Ann", "core:license": "x:all", "core:collection_doi": "10.2/c", "mine:x": 1,
             "core:extensions": [{"name": "acme", "version": "1.0.0", "optional": false}],
             "core:streams": [{"name": "a", "mine:y": 2}]}}
            """
        );
        Save(
            "c.sigmf",
            Archives.Tar([.. Directory.GetFiles(Folder).Select(f => (Path.GetFileName(f), File.ReadAllBytes(f)))])
        );
        (JsonNode meta, string warned) = await Pass($"--input {input}");

        JsonNode global = meta["global"]!,
            about = global["ghclink:input"]!;
        Assert.Equal("Ann x:own 1", $"{global["core:author"]} {global["core:license"]} {global["mine:x"]}");
        Assert.Equal("10.2/c x:all", $"{about["core:collection_doi"]} {about["ghclink:collection"]!["core:license"]}");
        Assert.Contains("requires the extension 'acme'", warned);
        Assert.Contains("'mine:y'", warned);
    }

    [Fact]
    public async Task A_later_input_s_offset_and_captures_do_not_move_annotations()
    {
        Recording("a", "", """, "captures": [{"core:frequency": 1}]""");
        Recording(
            "b",
            """, "core:offset": 5000""",
            """
            , "captures": [{"core:sample_start": 5000}, {"core:sample_start": 5500, "core:frequency": 2}],
            "annotations": [{"core:sample_start": 5100}]
            """
        );
        (JsonNode meta, string warned) = await Pass("--input a --input b");

        Assert.Null(meta["global"]!["core:offset"]);
        Assert.Equal("""[{"core:sample_start":100,"core:sample_count":400}]""", meta["annotations"]!.ToJsonString());
        Assert.Contains("the core:offset of b", warned);
    }

    [Fact]
    public async Task A_key_beside_the_sections_is_kept_and_a_repeated_one_is_named()
    {
        Recording("a", """, "core:hw": "one", "core:hw": "two" """, """, "acme:gain": 3""");
        (JsonNode meta, string warned) = await Pass("--input a");

        Assert.Equal(3, (int?)meta["global"]!["ghclink:input"]!["ghclink:top_level"]!["acme:gain"]);
        Assert.Contains("a second core:hw", warned);
    }

    private void Recording(string name, string global, string rest = "")
    {
        Save($"{name}.sigmf-data", new byte[2000]);
        Save($"{name}.sigmf-meta", $$"""{"global": {"core:datatype": "ci8"{{global}} }{{rest}} }""");
    }

    private async Task<(JsonNode Meta, string Warned)> Pass(string inputs)
    {
        Outcome outcome = await Ghclink($"channel {inputs} --sample-rate 1M --output out.sigmf-meta");
        return (JsonNode.Parse(File.ReadAllText(In("out.sigmf-meta")))!, outcome.Succeeded().Error);
    }
}
