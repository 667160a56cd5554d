using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>The wording for a channel's model and its motion.</summary>
internal static class DescribeChannel
{
    public static string Fading(LinkSettings settings)
    {
        ChannelModel? model = settings.ChannelModel;
        string kind = model is null ? $"{Quantity.Spell(settings.Fading)} fading"
            : model is RayFile ? $"rays of {Name(model)}"
            : $"{Name(model)} fading"
                + (model.MeanProfile is { } mean ? $" ({mean.RmsDelaySeconds * 1e9:0} ns RMS)" : "");
        double? hertz = DescribeWaveform.DopplerHz(settings) ?? settings.ChannelGroup.Typed?.Hertz;
        return settings.ChannelTrace is string trace ? $"trace {Wording.Printable(Path.GetFileName(trace))}"
            : settings.Fading == FadingKind.None ? "no fading"
            : model?.OwnDopplerHz is not null ? kind
            : $"{kind}, {Motion(settings.ChannelGroup)}Doppler "
                + (hertz is null ? $"{settings.Doppler:G4}" : $"{hertz:0.##} Hz");
    }

    public static string Name(ChannelModel model) => Wording.Printable(Path.GetFileName(model.Name));

    /// <summary>The speed and the heading, where they were given, with a comma after each.</summary>
    public static string Motion(ChannelSettings channel) =>
        (channel.Typed?.Speed is Speed speed ? $"{speed} at {Wording.Hertz(channel.CarrierHz!.Value)}, " : "")
        + (
            channel is { Model: ClusteredDelayLine, ProfileChoice.Heading: double heading }
                ? $"heading {heading} degrees, "
                : ""
        );

    /// <summary>What a channel on someone else's signal has; null if it is flat.</summary>
    public static string? Paths(ChannelSettings channel, double dopplerHz) =>
        channel.Model switch
        {
            RayFile rays => $"Rays: {Rays(rays)}.",
            WattersonChannel model =>
                $"Profile: {model.Name}, with two paths {model.LongestDelay * 1e3} ms apart "
                    + $"and a spread of {model.SpreadHz} Hz.",
            { MeanProfile: DelayProfile mean } =>
                $"Profile: {mean.Name}, with an RMS delay of {mean.RmsDelaySeconds * 1e9:#,0.#} ns."
                    + (channel.Fading == FadingKind.Jakes ? $" Doppler: {Motion(channel)}{dopplerHz:0.###} Hz." : ""),
            _ => null,
        };

    /// <summary>Says what links make of their ray files, once for each.</summary>
    public static void AnnounceRays(IEnumerable<LinkSettings> links, Messages messages)
    {
        foreach (LinkSettings link in links.DistinctBy(link => (link.ChannelModel as RayFile, link.Ofdm)))
        {
            if (link.ChannelModel is RayFile rays)
            {
                messages.Note($"rays: {Rays(rays)}");
                messages.Note(TakenOut(new SharedDelay(rays, link.Ofdm!)));
            }
        }
    }

    public static string? Shortfall(ChannelSettings channel) =>
        (channel.Model as RayFile)?.Shortfall(channel.TransmitPanel, channel.ReceivePanel) is string problem
            ? $"{Name(channel.Model!)}: {problem}"
            : null;

    /// <summary>What a run ends with, if its channel has an end.</summary>
    public static string Recording(ChannelSettings channel) => channel.Model is RayFile ? "ray file" : "channel trace";

    private static string Rays(RayFile rays) =>
        $"{Name(rays)}, scaled by {Describe.Decibels(rays.ScaleDb)} to a mean power of 1; "
        + $"up to {Describe.Some(rays.PathCount, "path")}, "
        + (
            rays.Snapshots == 1
                ? "one snapshot, which holds"
                : $"{rays.Snapshots:N0} snapshots over {Time(rays.Duration)}"
        )
        + (rays.Motion is { DopplerHz: > 0 and double shift } ? $", a Doppler of up to {shift:#,0.#} Hz" : "");

    private static string? TakenOut(SharedDelay shared) =>
        shared is { TimingFollows: false, CarrierFollows: false, Model.ShortestDelay: 0 }
            ? null
            : "the link takes out the delay that all paths share"
                + (shared.TimingFollows ? ", by following the earliest" : $", {Time(shared.Model.ShortestDelay)}")
                + (shared.CarrierFollows ? ", and the earliest path's Doppler, which is too much for a slot" : "");

    private static string Time(double seconds) =>
        seconds switch
        {
            >= 1 => $"{seconds:#,0.###} s",
            >= 1e-3 => $"{seconds * 1e3:0.###} ms",
            >= 1e-6 => $"{seconds * 1e6:0.###} us",
            _ => $"{seconds * 1e9:0.###} ns",
        };
}
