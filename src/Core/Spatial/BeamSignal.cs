namespace GhcLink;

/// <summary>
/// What a receiver has of some resource elements: on each antenna, y = Σ channel · beam + noise. The channel of a beam
/// includes the precoder, and the beam's share of the power.
/// </summary>
public sealed class BeamSignal
{
    /// <summary>For each receive antenna: its samples, then the channel of each beam.</summary>
    private readonly IqBuffer rows;

    /// <summary>Makes room for <paramref name="length"/> resource elements.</summary>
    public BeamSignal(int length, int receiveAntennas, int beams)
    {
        ReceiveAntennas = (int)Require.Within(receiveAntennas, 1, FrameShape.MaxReceiveAntennas);
        Beams = (int)Require.Within(beams, 1, SpatialScheme.MaxBeams);
        rows = new IqBuffer(length, receiveAntennas * (1 + beams));
        Length = length;
    }

    /// <summary>The resource elements in use, up to those that it was made with.</summary>
    public int Length
    {
        get;
        set => field = (int)Require.Within(value, 0, rows.Length, nameof(Length));
    }

    /// <summary>1 to 4.</summary>
    public int ReceiveAntennas { get; }

    /// <summary>1 to 4.</summary>
    public int Beams { get; }

    /// <summary>The noise on each antenna, with the error of the channel estimate. It may be 0.</summary>
    public double NoiseVariance { get; set; }

    /// <summary>The floor keeps SNRs finite when there is no noise at all.</summary>
    internal double FlooredNoise => Math.Max(NoiseVariance, 1e-20);

    /// <summary>Every row, for kernels and for moving elements about.</summary>
    internal IqBuffer Rows => rows;

    /// <summary>What an antenna has received.</summary>
    public IqSpan Received(int antenna) => rows[antenna * (1 + Beams)][..Length];

    /// <summary>The gain from a beam to an antenna.</summary>
    public IqSpan Channel(int antenna, int beam) =>
        rows[antenna * (1 + Beams) + 1 + (int)Require.Within(beam, 0, Beams - 1)][..Length];
}
