namespace GhcLink.Hosting;

/// <summary>The table of one kind of run, with its summary in words and what its page needs beyond the table.</summary>
internal abstract class RunReadings : ReadingTable
{
    /// <param name="area">What follows <c>ghclink.</c> in the names of its instruments.</param>
    /// <param name="name">The run's, for the <c>link</c> tag.</param>
    protected RunReadings(string area, string? name)
        : base(name is null ? [] : [new("link", name)])
    {
        Area = area;
        Field("version", () => ProductVersion.Text, Outlets.Summary);
    }

    public string Area { get; }

    /// <summary>How the command that hosts the run saw it end.</summary>
    public LinkState Outcome { get; set; } = LinkState.Running;

    public virtual LinkState State => Outcome;

    /// <summary>Adds the readings that cost the run time, and that only telemetry uses.</summary>
    public virtual void AddExports() { }

    /// <summary>Adds what only a page uses: readings, charts over time and routes.</summary>
    public abstract void Serve(Dashboard page);

    /// <summary>What <c>--strict</c> fails for.</summary>
    public virtual IEnumerable<string> StrictLosses() => LossCheck.In(ToJson(Outlets.Summary));

    /// <summary>Says how the run went. Returns the part that belongs on standard output, if there is one.</summary>
    public abstract string? Summarise(Messages messages);
}
