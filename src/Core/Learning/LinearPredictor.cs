using GhcLink.Vectors;

namespace GhcLink.Learning;

/// <summary>
/// Predicts a row of numbers some frames ahead, with one filter for the whole row. The filter is fitted by least
/// squares to the rows' own recent past, so it assumes nothing about their spectrum.
/// </summary>
/// <remarks>
/// Older rows are summed into ever wider bins, so 16 unknowns reach 60 frames back. Fits fall on fixed frame numbers
/// and use a window, so a prediction depends on nothing further back than <see cref="Memory"/>.
/// </remarks>
internal sealed class LinearPredictor
{
    private const int Reach = 60,
        Window = 512,
        FitInterval = 128;

    /// <summary>Neighbouring frames are nearly alike, so only every fourth is a training example.</summary>
    private const int Hop = 4;
    private const int MinExamples = 8;

    /// <summary>Diagonal loading, like noise 50 dB down. It keeps the taps small enough for floats.</summary>
    private const double Ridge = 1e-5;

    /// <summary>
    /// The training data: a column for each bin and a last one for the targets, with a row for each example. Only a fit
    /// needs it, so the hundreds of filters of a wide band share it.
    /// </summary>
    [ThreadStatic]
    private static (AlignedFloats Values, int Width) examples;

    private readonly int width;
    private readonly int horizon;
    private readonly bool isComplex;
    private readonly int capacity;

    private readonly RowHistory history;

    private readonly float[] taps = new float[2 * Reach];
    private readonly Complex[] gram = new Complex[Bins.Length * Bins.Length];
    private readonly JumpDetector jumps = new();

    /// <summary>For each row of <see cref="history"/>, how many before it lead to it without a jump.</summary>
    private readonly int[] unbroken;
    private bool isFitted;
    private long nextFrame;

    /// <param name="values">Floats in a row.</param>
    /// <param name="horizon">How many frames ahead it predicts.</param>
    /// <param name="isComplex">Whether the floats are I, Q pairs that may turn, and so need complex taps.</param>
    public LinearPredictor(int values, int horizon, bool isComplex)
    {
        width = (values + Simd.Row - 1) / Simd.Row * Simd.Row;
        this.horizon = horizon;
        this.isComplex = isComplex;
        capacity = Window + Reach + horizon;
        unbroken = new int[capacity];
        history = new RowHistory(capacity, width);
    }

    /// <summary>The floats in a row, with its padding.</summary>
    public int Width => width;

    /// <summary>Whether the taps have been fitted, and none of the rows that they read follows a jump.</summary>
    public bool CanPredict => isFitted && unbroken[history.Newest] >= Reach;

    /// <summary>The energy, summed over a row, by which a prediction is expected to miss.</summary>
    public double Residual { get; private set; }

    /// <summary>The frames in each bin, newest first.</summary>
    private static ReadOnlySpan<byte> Bins => [1, 1, 1, 1, 2, 2, 2, 2, 4, 4, 4, 4, 8, 8, 8, 8];

    public static int Memory(int horizon) => Window + Reach + horizon + FitInterval + JumpDetector.Memory;

    /// <summary>Takes a frame's row. A gap in the frame numbers starts it afresh.</summary>
    public void Add(long frame, ReadOnlySpan<float> row)
    {
        if (frame != nextFrame)
        {
            history.Clear();
            isFitted = false;
            jumps.Restart();
        }

        nextFrame = frame + 1;
        int run = unbroken[history.Newest];
        history.Add(row);
        int count = history.Count;
        bool follows = count > 1 && !jumps.IsJump(frame, history.Latest(2)[..width], history.Latest(1));
        unbroken[history.Newest] = follows ? Math.Min(run + 1, capacity) : 0;
        int usable = (count - Reach - horizon) / Hop;

        // While the window fills, each frame changes the fit more, so it is repeated more often.
        if (frame % (count < capacity ? FitInterval / 4 : FitInterval) == 0 && usable >= MinExamples)
        {
            Fit(usable);
        }
    }

    /// <summary>Writes the row expected <c>horizon</c> frames after the last.</summary>
    public void Predict(Span<float> row) => RowSums.Fill(taps, history.Latest(Reach), width, 0, row[..width]);

    private Span<float> Column(int bin, int rows) => examples.Values.AsSpan(bin * rows * width, rows * width);

    private void Fit(int rows)
    {
        if (examples.Width < width)
        {
            examples = (new AlignedFloats((Bins.Length + 1) * (Window / Hop) * width), width);
        }

        // Example 0 is the oldest, and the last one's target is the newest row.
        ReadOnlySpan<float> past = history.Latest((rows - 1) * Hop + Reach + horizon);
        Span<Complex> turns = stackalloc Complex[Bins[^1]],
            weights = stackalloc Complex[Bins.Length];
        FollowMeanFrequency(past, turns);
        weights.Fill(1);
        SetTaps(weights, turns);
        for (int bin = 0, start = Reach; bin < Bins.Length; bin++)
        {
            start -= Bins[bin];
            RowSums.Fill(taps.AsSpan(2 * start, 2 * Bins[bin]), past[(start * width)..], width, Hop, Column(bin, rows));
        }

        Span<float> targets = Column(Bins.Length, rows);
        RowSums.Fill([1, 0], past[((Reach - 1 + horizon) * width)..], width, Hop, targets);
        int kept = DropExamplesAcrossJumps(rows);
        for (int i = 0; i < Bins.Length; i++)
        {
            for (int k = 0; k <= i; k++)
            {
                gram[i * Bins.Length + k] = Product(Column(i, rows), Column(k, rows)) * (i == k ? 1 + Ridge : 1);
            }

            weights[i] = Product(Column(i, rows), targets);
        }

        double missed = Product(targets, targets).Real - NormalEquations.Solve(gram, weights);
        SetTaps(weights, turns);
        isFitted = kept >= MinExamples && double.IsFinite(missed);
        Residual = Math.Max(0, missed) / kept;
    }

    /// <summary>Returns how many are left.</summary>
    private int DropExamplesAcrossJumps(int rows)
    {
        int kept = rows;
        for (int example = 0; example < rows; example++)
        {
            if (unbroken[(history.Newest + capacity - (rows - 1 - example) * Hop) % capacity] < Reach - 1 + horizon)
            {
                kept--;
                for (int bin = 0; bin <= Bins.Length; bin++)
                {
                    Column(bin, rows).Slice(example * width, width).Clear();
                }
            }
        }

        return kept;
    }

    private Complex Product(ReadOnlySpan<float> left, ReadOnlySpan<float> right) =>
        InnerProduct.Of(left, right) is var product && isComplex ? product : product.Real;

    /// <summary>
    /// The mean turn over 0, 1, 2... frames. A carrier offset would make a bin's rows cancel, unless each is turned on
    /// to the phase of the newest.
    /// </summary>
    private void FollowMeanFrequency(ReadOnlySpan<float> past, Span<Complex> turns)
    {
        Complex lagOne = isComplex ? InnerProduct.Of(past[..^width], past[width..]) : 0,
            turn = lagOne.Power() > 0 ? lagOne / Math.Sqrt(lagOne.Power()) : 1;
        turns[0] = 1;
        for (int age = 1; age < turns.Length; age++)
        {
            turns[age] = turns[age - 1] * turn;
        }
    }

    private void SetTaps(ReadOnlySpan<Complex> weights, ReadOnlySpan<Complex> turns)
    {
        for (int bin = 0, tap = Reach - 1; bin < Bins.Length; bin++)
        {
            for (int age = 0; age < Bins[bin]; age++, tap--)
            {
                Complex value = weights[bin] * turns[age];
                (taps[2 * tap], taps[2 * tap + 1]) = ((float)value.Real, (float)value.Imaginary);
            }
        }
    }
}
