namespace GhcLink.Channel;

/// <summary>A channel model as a name or a file gives it, before its delay spread and heading are known.</summary>
/// <param name="Table">Its delays and powers.</param>
/// <param name="Create">From a delay spread that suits the table, and a heading in degrees.</param>
internal sealed record NamedModel(ProfileTable Table, Func<double?, double, ChannelModel> Create)
{
    /// <summary>Every model that has a name.</summary>
    public static readonly NamedModel[] Standard =
    [
        .. StandardProfiles.All.Select(Of),
        .. ClusterTable.All.Select(clusters => new NamedModel(
            clusters.Profile,
            (spread, heading) => new ClusteredDelayLine(clusters.Name, spread!.Value, heading)
        )),
        .. WattersonChannel.Standard.Select(model => new NamedModel(
            new(model.Name, model.MeanProfile.Paths, IsScaled: false),
            (_, _) => model
        )),
    ];

    public static string Names => string.Join(", ", Standard.Select(model => model.Table.Name));

    public static NamedModel Of(ProfileTable table) => new(table, (spread, _) => table.Scale(spread));

    public static NamedModel? Find(string name) =>
        Array.Find(Standard, model => StandardProfiles.IsNamed(model.Table.Name, name));
}
