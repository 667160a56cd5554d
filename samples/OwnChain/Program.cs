using System.Threading.Channels;
using GhcLink;
using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

// The default link, put together by hand: a task for each stage, and a channel of our own between each two.
var source = new FrameSource(Codebooks.Create("ghc-real").AtUnitPower(), Constellation.Qam(16), snrDb: 20);
var back = new BackChannel();
IStage<Frame>[] stages =
[
    new BitSource(seed: 1), new FadingStage(new JakesFading(antennas: 4, doppler: 0.01, seed: 1)), new QamMapper(),
    new DelayLine(back, delay: 12), new AlamoutiTransmitter(), new AntennaMixer(), new NoiseSource(seed: 1),
    new Receiver(), new SelectorStage(back), new ErrorCounter(),
];
Channel<Frame>[] hops = [.. Enumerable.Range(0, stages.Length + 1).Select(_ => Channel.CreateBounded<Frame>(4))];
Task[] running =
[
    source.WriteAsync(frames: 20_000, hops[0].Writer),
    .. stages.Select((stage, i) => stage.RunAsync(hops[i].Reader, hops[i + 1].Writer)),
];

var errors = new BerEstimator(new LinkSettings { Doppler = 0.01 });
await foreach (Frame frame in hops[^1].Reader.ReadAllAsync())
{
    errors.Add(frame);
    source.Recycle(frame);
}

await Task.WhenAll(running);
LinkStatus link = await new Link(options: new RunOptions { Frames = 20_000 }).RunAsync();
Console.WriteLine($"Errors {errors.Estimate.Errors} by hand\nErrors {link.Ber.Errors} by Link");
