using GhcLink.Pipeline;

var link = new Link(new LinkSettings { Codebook = "dft", SnrDb = 18 }, new RunOptions { Frames = 20_000 });
await foreach (FrameMetrics frame in link.StreamAsync())
{
    if (frame.BitErrors > 400)
    {
        Console.WriteLine($"Frame {frame.Frame}: {frame.BitErrors} errors at {frame.SnrDb:F1} dB");
    }
}

Console.WriteLine($"BER {link.Status.Ber.Ber:E2}");
