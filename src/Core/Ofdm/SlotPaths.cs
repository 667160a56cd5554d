namespace GhcLink;

/// <summary>
/// The true channel of a slot: each path's gains at 16 knots, one transform apart, with straight lines between them.
/// </summary>
internal sealed class SlotPaths(OfdmFormat format, int links)
{
    public const int Knots = OfdmFormat.Transforms + 1;

    private PathLayout? flat;
    private Complex[] gains = [];

    /// <summary>Null until a fading stage has set it.</summary>
    public PathLayout? Layout { get; private set; }

    /// <summary>What the paths carry past the end of the slot; null if nothing.</summary>
    public IqBuffer? Tail { get; set; }

    /// <summary>Whether <see cref="Tail"/> is this slot's, and has yet to be added to the next.</summary>
    public bool HasTail { get; set; }

    public Span<Complex> All => gains.AsSpan(0, Knots * Layout!.Paths * links);

    /// <summary>By path, then receive antenna, then transmit antenna.</summary>
    public Span<Complex> AtKnot(int knot) => gains.AsSpan(knot * Layout!.Paths * links, Layout.Paths * links);

    public void Begin(PathLayout layout)
    {
        Layout = layout;
        gains = gains.Length < Knots * layout.Paths * links ? new Complex[Knots * layout.Paths * links] : gains;
    }

    /// <summary>One path with no delay, whose gains hold for the slot.</summary>
    public void Hold(ReadOnlySpan<Complex> channel)
    {
        Begin(flat ??= new PathLayout(format, [0]));
        for (int knot = 0; knot < Knots; knot++)
        {
            channel.CopyTo(AtKnot(knot));
        }
    }

    public Complex At(double sample, int path, int link)
    {
        double place = sample / format.FftSize;
        int knot = Math.Min((int)place, Knots - 2);
        return AtKnot(knot)[path * links + link] * (knot + 1 - place)
            + AtKnot(knot + 1)[path * links + link] * (place - knot);
    }
}
