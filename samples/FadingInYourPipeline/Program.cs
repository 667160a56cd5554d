using System.Numerics;
using System.Threading.Channels;
using GhcLink.Channel;
using GhcLink.Pipeline;

// A pipeline that knows nothing of links or frames: blocks of Complex in System.Threading.Channels.
var clean = Channel.CreateBounded<Complex[]>(4);
var faded = Channel.CreateBounded<Complex[]>(4);

var fading = new ChannelEmulator(new JakesFading(antennas: 1, doppler: 0.01, seed: 1), noiseVariance: 0.001);
Task stage = fading.RunAsync(clean.Reader, faded.Writer);

Task source = Task.Run(async () =>
{
    for (int block = 0; block < 20; block++)
    {
        await clean.Writer.WriteAsync([.. Enumerable.Repeat(Complex.One, 5000)]);
    }

    clean.Writer.Complete();
});

await foreach (Complex[] block in faded.Reader.ReadAllAsync())
{
    Console.WriteLine($"Level {20 * Math.Log10(block.Average(sample => sample.Magnitude)):F1} dB");
}

await Task.WhenAll(source, stage);
