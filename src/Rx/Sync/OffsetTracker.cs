using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>How the receiver's oscillators differ from the transmitter's.</summary>
/// <param name="Carrier">Cycles for each of the transmitter's samples.</param>
/// <param name="Clock">The share by which the receiver samples faster.</param>
/// <param name="Phase">The carrier's turns at the start of the frame.</param>
internal readonly record struct Offsets(double Carrier, double Clock = 0, double Phase = 0);

/// <summary>
/// Measures the carrier and the clock by how the channel turns between a slot's two pilot symbols: all subcarriers
/// alike for the carrier, and in proportion to their frequency for the clock.
/// </summary>
/// <remarks>
/// Fading turns the channel too, but not on average. So the turns are summed as vectors over many frames, in which a
/// clean frame counts for more than a noisy one.
/// </remarks>
internal sealed class OffsetTracker
{
    public const double MaxClock = 125e-6;

    private const double CarrierMemory = 64,
        ClockMemory = 256,
        UsualClock = 50e-6;

    /// <summary>
    /// From one group of so many subcarriers to the next, the largest offset makes under half a turn.
    /// </summary>
    private const int WidestGroup = 400;

    private readonly ModemFormat format;
    private readonly Func<int, double> weightOf;
    private readonly SymbolDemodulator demodulator;

    /// <summary>Turns the first pilot symbol's values into the second's.</summary>
    private readonly IqBuffer pilotChange;
    private readonly IqBuffer pilots;
    private readonly Complex[] groups;
    private readonly int pilotsApart;

    /// <summary>The turns from one group to the next, for a clock offset of 1.</summary>
    private readonly double clockTurns;
    private (Complex Chirps, Complex Pilots, Complex Slope)? sums;
    private CarrierJumpDetector jumps;

    /// <param name="format">That of the frames.</param>
    /// <param name="weightOf">How much an antenna counts in the frame that is being measured.</param>
    public OffsetTracker(ModemFormat format, Func<int, double> weightOf)
    {
        OfdmFormat slot = format.Slot;
        this.format = format;
        this.weightOf = weightOf;
        demodulator = new SymbolDemodulator(slot);
        pilots = new IqBuffer(slot.Subcarriers, 2);
        pilotChange = SlotPilots.Create(slot, conjugate: true);
        IqMath.Multiply(SlotPilots.Create(slot, conjugate: false)[1], pilotChange[0], pilotChange[0]);
        groups = new Complex[Math.Max(2, (slot.Subcarriers + WidestGroup - 1) / WidestGroup)];
        pilotsApart = slot.StartOf(OfdmFormat.LastPilot) - slot.StartOf(OfdmFormat.FirstPilot);
        clockTurns = -(double)(slot.Subcarriers / groups.Length) * pilotsApart / slot.FftSize;
    }

    public Offsets Offsets { get; set; }

    /// <summary>
    /// The frequency nearest to <paramref name="near"/> that makes a turn of this angle in such a span.
    /// </summary>
    public static double Unwrap(Complex turn, double span, double near) =>
        near + (turn * Turn(-near * span)).Phase / (Math.Tau * span);

    public static Complex Turn(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    /// <summary>Drops the running sums, so that the next frame alone sets the offsets.</summary>
    public void Reset()
    {
        sums = null;
        jumps = default;
    }

    /// <summary>Moves the carrier's phase on by so many samples.</summary>
    public void Advance(int samples) =>
        Offsets = Offsets with { Phase = (Offsets.Phase + Offsets.Carrier * samples) % 1 };

    /// <summary>Updates the offsets from a frame that was cut with the present ones.</summary>
    /// <param name="samples">The frame.</param>
    /// <param name="slot">Where its slot starts.</param>
    /// <param name="chirpTurn">What its chirps showed, which is coarser and tells more offsets apart.</param>
    /// <returns>Whether the carrier has jumped, so that the frame should be cut again.</returns>
    public bool Update(IqBuffer samples, int slot, Complex chirpTurn)
    {
        (Complex turn, Complex slope) = Measure(samples, slot);
        if (!double.IsFinite(turn.Power() + slope.Power() + chirpTurn.Power()))
        {
            return false;
        }

        // The slope starts from no offset, with the weight that the noise of one frame has against a usual offset.
        double usual = Math.Tau * clockTurns * UsualClock;
        (Complex chirpSum, Complex pilotSum, Complex slopeSum) = sums
            ?? (0, 0, 2 * Math.Max(0, 1 - slope.Magnitude) / (pilots.Length * samples.Streams * usual * usual));
        double alone = Offsets.Carrier + Unwrap(turn, pilotsApart, Unwrap(chirpTurn, format.ChirpsApart, 0));
        bool jumped = jumps.IsJump(alone * pilotsApart, Offsets.Carrier * pilotsApart, turn.Magnitude);
        (chirpSum, pilotSum) = jumped ? (0, 0) : (chirpSum, pilotSum);
        chirpSum += chirpTurn * Turn(Offsets.Carrier * format.ChirpsApart) - chirpSum / CarrierMemory;
        pilotSum += turn * Turn(Offsets.Carrier * pilotsApart) - pilotSum / CarrierMemory;
        slopeSum += slope * Turn(Offsets.Clock * clockTurns) - slopeSum / ClockMemory;
        sums = (chirpSum, pilotSum, slopeSum);
        Offsets = Offsets with
        {
            Carrier = Unwrap(pilotSum, pilotsApart, Unwrap(chirpSum, format.ChirpsApart, Offsets.Carrier)),
            Clock = Math.Clamp(Unwrap(slopeSum, clockTurns, 0), -MaxClock, MaxClock),
        };
        return jumped;
    }

    /// <summary>Both have a length of 1 for a steady channel without noise.</summary>
    private (Complex Turn, Complex Slope) Measure(IqBuffer samples, int slot)
    {
        int width = pilots.Length / groups.Length;
        double energy = 0;
        Array.Clear(groups);
        for (int antenna = 0; antenna < samples.Streams; antenna++)
        {
            demodulator.OfSlot(samples[antenna][slot..], OfdmFormat.FirstPilot, pilots[0]);
            demodulator.OfSlot(samples[antenna][slot..], OfdmFormat.LastPilot, pilots[1]);
            IqMath.Multiply(pilotChange[0], pilots[0], pilots[0]);
            energy += weightOf(antenna) * (IqMath.Energy(pilots[0]) + IqMath.Energy(pilots[1])) / 2;
            for (int group = 0; group < groups.Length; group++)
            {
                Range band = (group * width)..((group + 1) * width);
                groups[group] += weightOf(antenna) * IqSums.Dot(pilots[0][band], pilots[1][band]);
            }
        }

        Complex turn = groups[0];
        Complex slope = 0;
        for (int group = 1; group < groups.Length; group++)
        {
            turn += groups[group];
            slope += Complex.Conjugate(groups[group - 1]) * groups[group];
        }

        return (turn / energy, slope / (Math.Pow(energy / groups.Length, 2) * (groups.Length - 1)));
    }
}
