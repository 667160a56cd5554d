using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

/// <summary>A run that is a link and nothing else, to try its page with no files and no server.</summary>
internal sealed class LinkOnly(LinkPanel panel) : RunReadings("test", name: null)
{
    public static Dashboard Page(Link link, RunConfig config, Action<ScheduledChange> record) =>
        new(new LinkOnly(new LinkPanel(link, config, record)), link.Stop);

    public override void Serve(Dashboard page) => panel.Show(this, page);

    public override string? Summarise(Messages messages) => null;
}
