using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class OutputNameTests : Scratch
{
    [Theory]
    [InlineData("run --frames 1 --metrics", "m.npz"), InlineData("run --frames 1 --tap", "rx=m.csv")]
    [InlineData("rx --input in.cf32 --output out --metrics", "m.csv.gz"), InlineData("sweep --out", "m.json")]
    [InlineData("fec encode --input in.cf32 --block-bits 80 --code-rate .5 --coded-bits 96 --qam 4 --output", "m.npy")]
    public async Task A_command_refuses_a_name_that_promises_another_format(string command, string name)
    {
        Save("in.cf32", new byte[800]);
        (await Ghclink($"{command} {name}")).Refused("would be misnamed");
        Assert.Single(Directory.GetFileSystemEntries(Folder));
    }

    [Theory]
    [InlineData("--metrics", "m.jsonl m.CSV m.json m.log m.txt m", "m.PARQUET m.tsv m.xlsx m.cf32 m.jsonl.zst")]
    [InlineData("--reverse-metrics", "m.ndjson", "m.h5"), InlineData("--out", "r.csv r.dat", "r.jsonl r.svg r.mat")]
    [InlineData("--audio-out", "a.wav a.rs16.wav a.out", "a.aiff a.rs16 a.npy")]
    [InlineData("--output", "photo.png data.npz", "")]
    public void Each_output_takes_its_own_endings_and_those_that_promise_nothing(string option, string good, string bad)
    {
        var guard = new OutputGuard(force: false, []);
        Array.ForEach(good.Split(' '), name => guard.Claim(option, In(name)));
        Assert.All(
            bad.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            name => Assert.Throws<InvalidInputException>(() => guard.Claim(option, In(name)))
        );
    }
}
