using System.Text.Json;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>A SigMF output's checksum, and what is left when it cannot be finished.</summary>
public sealed class SigMFOutputTests : Scratch
{
    private const string Channel = "channel --input in.cf32 --output out.sigmf --force";

    public SigMFOutputTests() => Save("in.cf32", new byte[800_000]);

    [SkippableFact]
    public async Task The_checksum_is_that_of_sha512sum()
    {
        Repo.NeedLinux();
        (await Ghclink(Channel)).Succeeded();
        Outcome sum = (await Shell("tar xf out.sigmf && sha512sum out/out.sigmf-data")).Succeeded();
        Assert.Equal(sum.Output.Split(' ')[0], Global("out/out.sigmf-meta").GetProperty("core:sha512").GetString());
    }

    [Fact]
    public void A_recording_has_no_checksum_until_it_is_complete()
    {
        using (IqWriter.Create(In("a.sigmf-meta")))
        {
            Assert.False(Global("a.sigmf-meta").TryGetProperty("core:sha512", out _));
        }

        Assert.StartsWith("cf83e1357eefb8bd", Global("a.sigmf-meta").GetProperty("core:sha512").GetString());
    }

    /// <summary>A limit on a file's size stops the metadata, the samples or the archive, as a full disk does.</summary>
    [SkippableTheory, InlineData(0, 0), InlineData(400, 409_600), InlineData(782, 800_000)]
    public async Task An_archive_that_does_not_fit_leaves_only_its_samples_as_a_pair(int kibibytes, int kept)
    {
        Repo.NeedLinux();
        Save("out.sigmf-meta", "mine");

        // The runtime maps its code through a file, which the limit would apply to.
        Variables["DOTNET_EnableWriteXorExecute"] = "0";
        Outcome outcome = await Shell($"trap '' XFSZ; ulimit -f {kibibytes}; {ToolCommand} {Channel}");
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("cannot write out.sigmf: File too large", outcome.Error);
        Assert.Equal("mine", File.ReadAllText(In("out.sigmf-meta")));
        string[] pair = kept == 0 ? [] : ["out-2.sigmf-data", "out-2.sigmf-meta"];
        Assert.Equal(
            ["in.cf32", .. pair, "out.sigmf-meta"],
            Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        if (kept > 0)
        {
            Assert.Contains("kept as out-2.sigmf-meta", outcome.Error);
            Assert.Equal(kept / 8, IqReaderTests.ReadAll(In("out-2.sigmf-meta")).Length);
        }
    }

    private JsonElement Global(string name) => JsonElement.Parse(File.ReadAllText(In(name))).GetProperty("global");
}
