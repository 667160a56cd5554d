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

    /// <summary>What its settings must meet: a link's rules, unless they are only a channel's.</summary>
    public Action<LinkSettings> Rules { get; init; } = SettingRules.Check;

    /// <summary>The highest Doppler that those rules allow, in cycles per frame.</summary>
    public Func<LinkSettings, double> MostDoppler { get; init; } = _ => 1;

    public double FrameSeconds => Link.FrameSamples / Run.SampleRate;

    public Link CreateLink()
    {
        var link = new Link(WithFirstSent().Link, Run);
        foreach (ScheduledChange change in Changes)
        {
            link.Schedule(change.Frame, change.Apply);
        }

        return link;
    }

    /// <summary>
    /// A run's lead-in suits only the changes that were planned, so a live change to a longer delay soon after the
    /// start finds no reports. This pins the lead-in, for a run that repeats the live changes as planned ones.
    /// </summary>
    public RunConfig WithFirstSent()
    {
        if (Link.FirstSent > 0 || !Changes.Any(change => change.IsLive == true))
        {
            return this;
        }

        Link planned = (this with { Changes = [.. Changes.Where(change => change.IsLive != true)] }).CreateLink();
        return this with { Link = Link with { FirstSent = planned.LeadInStart } };
    }

    /// <summary>
    /// Records a change made while running. It comes after any planned for the same frame, as it did in the run.
    /// </summary>
    public RunConfig With(ScheduledChange change) =>
        this with
        {
            Changes = [.. Changes.Append(change with { IsLive = true }).OrderBy(each => each.Frame)],
        };
}

/// <summary>New values for some settings, from one frame on.</summary>
internal sealed record ScheduledChange(long Frame, SettingValues Values, Func<LinkSettings, LinkSettings> Apply)
{
    /// <summary>Whether it was made while the link ran; null if its file does not say.</summary>
    public bool? IsLive { get; init; }
}
