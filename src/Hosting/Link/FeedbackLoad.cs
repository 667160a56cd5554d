namespace GhcLink.Hosting;

/// <summary>What a run sent back to the transmitter, as a mean over its frames, since changes can alter it.</summary>
internal readonly record struct FeedbackLoad(double BitsPerFrame, double Kbps)
{
    public static FeedbackLoad Of(RunConfig config, long frames)
    {
        // Counting builds the codebook, and a run may have thousands of changes that leave the count alone.
        Dictionary<(string, Codebook?, int?, int), int> counted = [];
        double BitsOf(LinkSettings link)
        {
            var key = (link.Codebook, link.CustomCodebook, link.Mcs, link.Harq);
            return counted.TryGetValue(key, out int known) ? known : counted[key] = link.CountFeedbackBits();
        }

        frames = Math.Max(1, frames);
        LinkSettings settings = config.Link;
        long from = config.Run.StartFrame;
        double bits = 0;
        long end = from + frames;
        foreach (ScheduledChange change in config.Changes.TakeWhile(change => change.Frame < end))
        {
            bits += Math.Max(0, change.Frame - from) * BitsOf(settings);
            settings = change.Apply(settings);
            from = Math.Max(from, change.Frame);
        }

        double mean = (bits + (end - from) * BitsOf(settings)) / frames;
        return new(mean, mean / config.FrameSeconds / 1000);
    }

    public override string ToString() =>
        BitsPerFrame == 0
            ? "none"
            : $"{BitsPerFrame:0.##} {(BitsPerFrame == 1 ? "bit" : "bits")} for each frame, {Kbps:#,0.###} kbit/s";
}
