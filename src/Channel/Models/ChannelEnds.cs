namespace GhcLink.Channel;

/// <summary>What a <see cref="ChannelModel"/> is opened for.</summary>
public sealed class ChannelEnds
{
    internal ChannelEnds(WidebandSettings settings) => Settings = settings;

    /// <summary>It faces +x, and its columns run along +y. Row 0 is the top.</summary>
    public AntennaArray Transmit => Settings.TransmitPanel;

    /// <summary>It faces −x, and its columns run along −y.</summary>
    public AntennaArray Receive => Settings.ReceivePanel;

    /// <summary>The seed of every random draw.</summary>
    public ulong Seed => Settings.Seed;

    /// <summary>A <see cref="DelayProfile"/> also takes its correlation and its kind of fading from here.</summary>
    internal WidebandSettings Settings { get; }
}
