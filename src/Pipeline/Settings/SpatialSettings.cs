using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingUse;

namespace GhcLink.Pipeline;

/// <summary>How symbols go on the beams. With neither value, that is by the Alamouti code.</summary>
internal sealed record SpatialSettings(int? Layers = null, SpatialScheme? CustomScheme = null)
{
    public const int SweepVersion = 5;
    private const int FirstPosition = 300;

    public static readonly Setting[] All =
    [
        Link("layers", s => s.Layers, (s, v) => s with { Layers = v }, Live,
            "Spatial layers, 1 to 4, or auto to follow the channel; off for the Alamouti code [off]") with
        {
            Notation = Notation.Layers,
            NullWord = "off",
            Rule = v =>
                v is null or LinkSettings.AutoLayers or (>= 1 and <= SpatialScheme.MaxBeams)
                    ? null
                    : $"{v} is not supported; use 1 to {SpatialScheme.MaxBeams}, auto or off",
            IsStored = c => c.Link.Layers is not null,
            Column = Column(0, "layers", null, s => s.Layers == LinkSettings.AutoLayers ? "auto" : s.Layers),
        },
    ];

    public static SweepColumn Column(int position, string name, string? format, Func<LinkSettings, object?>? value) =>
        new(FirstPosition + position, name, format, value) { SinceVersion = SweepVersion };
}

public sealed partial record LinkSettings
{
    /// <summary>The <see cref="Layers"/> that follow the receiver's report of a rank.</summary>
    public const int AutoLayers = -1;

    /// <summary>
    /// Spatial layers that share one transport block and the unit power: 1 to 4, or in a coded link
    /// <see cref="AutoLayers"/>. Null is the Alamouti code, and a run cannot change from one to the other.
    /// </summary>
    public int? Layers { get => spatial.Layers; init => spatial = spatial with { Layers = value }; }

    /// <summary>
    /// A scheme to use in place of the Alamouti code, with pilots as layers have them. The codebook needs a column for
    /// each of its beams.
    /// </summary>
    public SpatialScheme? CustomScheme
    {
        get => spatial.CustomScheme;
        init => spatial = spatial with { CustomScheme = value };
    }
}
