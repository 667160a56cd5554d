namespace GhcLink.Channel;

/// <summary>Multipath on an endless stream.</summary>
internal sealed class MultipathFilter(WidebandSettings settings)
{
    public const int MostSamples = PathSummer.MostSamples;

    private readonly PathSummer paths = new(
        [.. settings.Profile.Paths.Select(path => path.DelaySeconds * settings.SampleRate)],
        settings.Inputs
    );

    public GainRamps Gains { get; } = new(settings);

    public int Latency => paths.Latency;

    /// <inheritdoc cref="PathSummer.Memory"/>
    public int Memory => paths.Memory;

    /// <summary>
    /// Adds <paramref name="count"/> samples, the first of which is at <paramref name="position"/> in the stream.
    /// </summary>
    public void Add(IqBuffer input, int inputStart, int count, IqBuffer output, int start, long position)
    {
        for (int stream = 0; stream < paths.Histories.Length; stream++)
        {
            paths.Histories[stream].Append(input[stream].Slice(inputStart, count));
        }

        for (int done = 0, length; done < count; done += length)
        {
            int along = Gains.Reach(position + done);
            length = Math.Min(count - done, Gains.Length - along);
            paths.Add(Gains.Ramps, along, done, output, start + done, length);
        }
    }
}
