using System.Numerics;
using System.Runtime.CompilerServices;
using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Tracking;

/// <summary>
/// What both ends of <c>ghc-tracking</c> hold: a unit beam, a step and a power split. Each report moves it on.
/// </summary>
/// <remarks>
/// The beam is kept as real and imaginary weights of the columns of the Golden-Hadamard matrix, Case I, which at unit
/// norm is Sylvester's. Bits 0 to 4 of a report move five of them up or down, taking them in turn, so one wrong bit
/// moves only one. Bit 5 asks for a long move or a short one, and the step follows.
/// </remarks>
internal struct TrackedBeam
{
    public const int Reports = 64;
    public const int SignBits = 5;

    /// <summary>Every 32nd report gives the power split in place of a move.</summary>
    public const int SplitInterval = 32;

    /// <summary>
    /// The beam restarts after this many reports. That bounds what a frame depends on, so that it can be replayed.
    /// </summary>
    public const int Epoch = 512;

    /// <summary>The most reports of an epoch for which the old beam stays on the air.</summary>
    public const int LongestHold = 16;

    /// <summary>The first moves of an epoch, after which the step shrinks no faster than usual.</summary>
    public const int OpeningMoves = 6;

    public const float ShortMove = 0.6f,
        LongMove = 1.45f;

    private const float SmallestStep = 0.01f,
        LargestStep = 0.7f,
        FirstStep = 0.45f;

    private Weights weights;
    private Weights held;
    private float heldStep;
    private int level;
    private int age;
    private int longMoves;

    /// <summary>Columns 0 and N / 2 with an even split, about to take the report of <paramref name="frame"/>.</summary>
    public TrackedBeam(int antennas, long frame)
    {
        Antennas = antennas;
        NextReport = frame;
        Open();
        heldStep = float.MaxValue;
    }

    /// <summary>
    /// The first beam's share of the power: the ratios φ⁰ to φ⁴ and φ⁶ to 1, and then all. A report names a level by
    /// its number of ones, so one wrong bit moves it by only one.
    /// </summary>
    public static ReadOnlySpan<double> Shares => [0.5, 0.618, 0.724, 0.809, 0.873, 0.947, 1];

    public int Antennas { get; }

    /// <summary>The frame whose report it takes next.</summary>
    public long NextReport { get; private set; }

    /// <summary>How far a move of size 1 takes each weight.</summary>
    public float Step { get; private set; }

    public readonly double Share => Shares[level];

    public readonly bool ExpectsSplit => NextReport % SplitInterval == SplitInterval - 1;

    /// <summary>Two antennas have only four weights, and leave the fifth bit unused.</summary>
    public readonly int WeightsMoved => Math.Min(SignBits, 2 * Antennas);

    /// <summary>The last epoch's beam is still sent while its drift, step × age, is below the new step.</summary>
    private readonly bool IsHolding => age < LongestHold && heldStep != float.MaxValue && heldStep * age < Step;

    /// <summary>The real part of column k's weight at 2k, and the imaginary part after it.</summary>
    public readonly float this[int part] => weights[part];

    public static int ReportOfLevel(int level) => (1 << level) - 1;

    /// <summary>The weight that a bit of the next report moves.</summary>
    public readonly int PartMovedBy(int bit) => (int)(SignBits * NextReport + bit) & (2 * Antennas - 1);

    public void Take(int report)
    {
        if (ExpectsSplit)
        {
            level = BitOperations.PopCount((uint)report);
        }
        else
        {
            Move(report);
        }

        if (++NextReport % Epoch == 0)
        {
            Open();
        }
    }

    /// <summary>
    /// |hᵀw|² for the beam that is on the air, whatever its share of the power, summed over the channels.
    /// </summary>
    public readonly double Gain(ReadOnlySpan<Complex> channel)
    {
        Span<Complex> beam = stackalloc Complex[Antennas];
        Write(IsHolding ? held : weights, 1, beam, []);
        double sum = 0;
        for (; !channel.IsEmpty; channel = channel[Antennas..])
        {
            sum += Precoder.Dot(channel[..Antennas], beam).Power();
        }

        return sum;
    }

    /// <summary>The precoder that is on the air.</summary>
    public readonly void WritePrecoder(Span<Complex> first, Span<Complex> second) =>
        Write(IsHolding ? held : weights, 2 * Share, first, second);

    /// <summary>The precoders that each of the 64 reports would put on the air.</summary>
    public readonly IEnumerable<Precoder> Candidates()
    {
        var entries = new Precoder[Reports];
        Span<Complex> first = stackalloc Complex[Antennas],
            second = stackalloc Complex[Antennas];
        for (int report = 0; report < Reports; report++)
        {
            TrackedBeam after = this;
            after.Take(report);
            after.WritePrecoder(first, second);
            entries[report] = new Precoder(first, second);
        }

        return entries;
    }

    /// <summary>This beam as the receiver scores it: with all the power, and never the last epoch's.</summary>
    public readonly TrackedBeam AtFullPower() => this with { heldStep = float.MaxValue, level = Shares.Length - 1 };

    /// <summary>
    /// The second beam is the first mirrored and conjugated, with the sign of its second half changed. That is always
    /// at right angles to it, and on a correlated array it is the direction with the next most gain.
    /// </summary>
    private static void Write(in Weights parts, double power, Span<Complex> first, Span<Complex> second)
    {
        double strong = Math.Sqrt(power / first.Length),
            ratio = Math.Sqrt(2 / power - 1);
        for (int k = 0; k < first.Length; k++)
        {
            first[k] = new Complex(strong * parts[2 * k], strong * parts[2 * k + 1]);
        }

        Walsh.Transform(first);
        for (int k = 0; k < second.Length; k++)
        {
            double scale = 2 * k < second.Length ? ratio : -ratio;
            second[k] = new Complex(scale * first[^(k + 1)].Real, -scale * first[^(k + 1)].Imaginary);
        }
    }

    private void Open()
    {
        held = weights;
        heldStep = Step;
        weights = default;
        Step = FirstStep;
        age = 0;
        longMoves = 0;
        weights[0] = 1;
    }

    private void Move(int report)
    {
        bool isLong = report >> SignBits != 0;
        float move = Step * (isLong ? LongMove : ShortMove),
            energy = 0;
        Weights moved = weights;
        for (int bit = 0; bit < WeightsMoved; bit++)
        {
            moved[PartMovedBy(bit)] += (1 - 2 * (report >> bit & 1)) * move;
        }

        for (int part = 0; part < 2 * Antennas; part++)
        {
            energy += moved[part] * moved[part];
        }

        // A wrong report could cancel the beam, which then stays as it was.
        float scale = 1 / MathF.Sqrt(energy);
        for (int part = 0; energy > 1e-6f && part < 2 * Antennas; part++)
        {
            weights[part] = moved[part] * scale;
        }

        // A run of long moves means that the beam is far behind.
        longMoves = isLong ? longMoves + 1 : 0;
        float growth =
            age++ < OpeningMoves ? (isLong ? 0.85f : 0.55f)
            : !isLong ? 0.85f
            : longMoves < 3 ? 1.35f
            : 1.8f;
        Step = Math.Clamp(Step * growth, SmallestStep, LargestStep);
    }

    [InlineArray(Simd.Row)]
    private struct Weights
    {
        private float first;
    }
}
