namespace GhcLink.Cli;

/// <summary>The examples that end each command's help.</summary>
internal static class HelpExamples
{
    public static readonly string[] All =
    [
        "ghclink run --snr 15 --duration 2s --metrics frames.csv",
        "ghclink sweep --codebook none,dft --snr 0:4:24 --out curves.csv --plot curves.svg",
        "ghclink sweep --mcs 4,16 --fading none --snr -4:1:10 --shard 0/2 --out part0.csv",
        "ghclink sweep --mcs 4,16 --fading none --snr -4:1:10 --shard 1/2 --out part1.csv",
        "ghclink merge part0.csv part1.csv --out whole.csv --plot whole.svg",
        "ghclink paper --out report",
        "ghclink codebook dft --antennas 8",
        "ghclink inspect frames.csv --frame 100 --plot frame100.svg",
        "ghclink channel --input capture.cu8 --sample-rate 2.4M --profile EVA70 --snr 15 --output impaired.cf32",
        "ghclink broker --config cell.json",
        "ghclink tx --input photo.jpg --output photo.cf32 --mcs 10 --resource-blocks 25",
        "ghclink rx --input photo.cf32 --output heard.jpg --resource-blocks 25",
        "ghclink net --udp 127.0.0.1:5000=127.0.0.1:5001 --snr 10 --duration 5s",
        "ghclink fec encode --input data.bin --output data.coded --block-bits 2664 --code-rate 0.5 --coded-bits 5328 --qam 16",
        "ghclink fec decode --input llrs.f32 --output data.out --block-bits 2664 --code-rate 0.5 --coded-bits 5328 --qam 16",
        "ghclink soak --duration 30s",
    ];

    /// <param name="command">A command's full name, such as <c>ghclink fec encode</c>.</param>
    public static IEnumerable<string> Of(string command) =>
        command.Contains(' ')
            ? All.Where(line => line.StartsWith($"{command} ", StringComparison.Ordinal))
            : [All[0], "ghclink help sweep"];
}
