using GhcLink.Channel;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingRules;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>
/// The part of a channel's settings that places it in the world: its carrier, its motion and its rays.
/// </summary>
internal static class GeometrySettings
{
    public const string RaysMember = nameof(ProfileChoice.Rays);

    public static readonly Setting[] All =
    [
        Link("carrier-frequency", s => s.ChannelGroup.CarrierHz,
            (s, v) => s with { ChannelGroup = s.ChannelGroup with { CarrierHz = v } }, SettingUse.Channel,
            "The carrier in Hz, such as 3.5G, for --speed and for rays in a CSV file") with
        {
            Notation = Notation.Hertz,
            Rule = CarrierProblem,
            IsStored = c => c.Link.ChannelGroup.CarrierHz is not null,
            Column = SpatialSettings.Column(20, "carrier_hz", Real, null),
        },
        new Setting<Speed?>("speed", nameof(LinkSettings.Doppler), SettingUse.Link | Live | SettingUse.Channel,
            "The receiver's speed in km/h, m/s or mph, such as 30km/h, in place of --doppler", SpeedOf, AtSpeed)
        {
            InPlaceOf = "doppler",
            IsStored = c => c.Link.ChannelGroup.Typed?.Speed is not null,
            Column = SpatialSettings.Column(21, "speed", null, s => s.ChannelGroup.Typed?.Speed),
        },
        Link("heading", s => s.ProfileChoice.Heading, (s, v) => (s.ProfileChoice with { Heading = v }).ApplyTo(s),
            SettingUse.Channel, "With CDL, the receiver's direction of travel as an azimuth in degrees [0]") with
        {
            Notation = Notation.Degrees,
            Rule = Between<double?>(-ProfileChoice.MaxHeading, ProfileChoice.MaxHeading, " degrees"),
            IsStored = c => c.Link.ProfileChoice.Heading is not null,
            Column = SpatialSettings.Column(22, "heading_deg", Real, null),
        },
        Link("ray-rate", s => s.ProfileChoice.RayRate, (s, v) => (s.ProfileChoice with { RayRate = v }).ApplyTo(s),
            SettingUse.Channel, "Snapshots in a second, for a ray file that has no times") with
        {
            Notation = Notation.Hertz,
            Rule = Between<double?>(1e-6, 1e9),
            IsStored = c => c.Link.ProfileChoice.RayRate is not null,
            Column = SpatialSettings.Column(23, "ray_rate_hz", Real, null),
        },
        Link(
            "rays",
            s => s.ProfileChoice.Rays,
            (s, v) => (s.ProfileChoice with { Rays = v }).ApplyTo(s),
            SettingUse.Channel,
            "Paths from a ray tracer or an orbit, in Sionna's .npz or CSV, in place of --profile"
        ) with
        {
            Notation = Notation.RayFile,
            InPlaceOf = "profile",
        },
    ];

    /// <summary>The rules for a model other than a delay profile, wherever it is used.</summary>
    public static void Check(ChannelSettings channel)
    {
        if (channel.Model is not ChannelModel model || model is DelayProfile)
        {
            return;
        }

        string name = Wording.Printable(Path.GetFileName(model.Name)),
            problem = $"does not apply to {name}, which has its own fading at each antenna";
        Refuse(channel.ChannelTrace is not null, nameof(channel.ChannelTrace), problem);
        Refuse(channel.BuiltInFading != FadingKind.Jakes, nameof(channel.Fading), $"{problem}; leave it out");
        Refuse(channel.Hold, nameof(channel.Hold), problem);
        Refuse(channel.KFactor > 0, nameof(channel.KFactor), problem);
        Refuse(channel.Correlation > 0, nameof(channel.Correlation), problem);
        Refuse(channel.MimoCorrelation != AntennaCorrelation.Low, nameof(channel.MimoCorrelation), problem);
        string? misfit = model.Problem(channel.TransmitPanel, channel.ReceivePanel);
        Refuse(misfit is not null, channel.ModelMember, $"{name} {misfit}");
    }

    private static string? CarrierProblem(double? hertz) =>
        hertz is double given ? BadInput.RangeProblem(given, 1e3, 1e15, " Hz, such as 3.5G") : null;

    private static Speed? SpeedOf(Setup setup) =>
        setup.Link.ChannelGroup is { CarrierHz: double carrier } channel
            ? channel.Typed?.Speed ?? Speed.Of(ChannelSettings.HertzOf(setup), carrier)
            : null;

    private static Setup AtSpeed(Setup setup, Speed? speed)
    {
        Refuse(nameof(ChannelSettings.CarrierHz), CarrierProblem(setup.Link.ChannelGroup.CarrierHz));
        return setup.Link.ChannelGroup.CarrierHz is double carrier
            ? ChannelSettings.AtHertz(setup, speed!.DopplerHz(carrier), speed)
            : throw new InvalidInputException("--speed", "needs the carrier; add --carrier-frequency, such as 3.5G");
    }
}
