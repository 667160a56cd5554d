namespace GhcLink.Hosting;

/// <summary>Everything needed to repeat a run.</summary>
internal sealed record RunConfig : Setup
{
    /// <summary>The tool, unlike the library, runs in real time unless told otherwise.</summary>
    public RunConfig() => Run = new RunOptions { Paced = true };

    /// <summary>In the order of their frames.</summary>
    public IReadOnlyList<ScheduledChange> Changes { get; init; } = [];

    /// <summary>The codebook, profile and trace files that the settings read.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>What those files held, for any change that names one again.</summary>
    public NamedFiles Files { get; } = new();

    public double FrameSeconds => Link.FrameSamples / Run.SampleRate;

    public Link CreateLink()
    {
        var link = new Link(Link, Run);
        foreach (ScheduledChange change in Changes)
        {
            link.Schedule(change.Frame, change.Apply);
        }

        return link;
    }

    /// <summary>
    /// Records a change made while running. It comes after any planned for the same frame, as it did in the run.
    /// </summary>
    public RunConfig With(ScheduledChange change) =>
        this with
        {
            Changes = [.. Changes.Append(change).OrderBy(each => each.Frame)],
        };
}

/// <summary>New values for some settings, from one frame on.</summary>
internal sealed record ScheduledChange(long Frame, SettingValues Values, Func<LinkSettings, LinkSettings> Apply);
