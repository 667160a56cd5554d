using GhcLink;
using GhcLink.Pipeline;

// What does it cost to drive the antennas' amplifiers harder?
foreach (float limit in (float[])[2f, 0.7f, 0.5f])
{
    LinkStatus summary = await new Link(new LinkSettings { SnrDb = 25 }, new RunOptions { Frames = 20_000 })
        .InsertAfter(LinkStage.Transmitter, new Limiter(limit))
        .RunAsync();
    Console.WriteLine($"Limit {limit}: BER {summary.Ber.Ber:E2}");
}

/// <summary>An amplifier that keeps each sample's phase and cuts its magnitude to a limit.</summary>
internal sealed class Limiter(float limit) : IStage<Frame>
{
    public void Process(Frame item)
    {
        for (int antenna = 0; antenna < item.Transmitted.Streams; antenna++)
        {
            IqSpan samples = item.Transmitted[antenna];
            for (int n = 0; n < samples.Length; n++)
            {
                float gain = MathF.Min(
                    1,
                    limit / MathF.Sqrt(samples.I[n] * samples.I[n] + samples.Q[n] * samples.Q[n])
                );
                samples.I[n] *= gain;
                samples.Q[n] *= gain;
            }
        }
    }
}
