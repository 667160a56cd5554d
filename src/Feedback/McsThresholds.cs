using GhcLink.Coding;

namespace GhcLink.Feedback;

/// <summary>
/// The SNR in dB at which this decoder has a BLER of 0.1 in white noise, on frames of 1024 symbols. The benchmark's
/// <c>thresholds</c> command measures them, and a test repeats that.
/// </summary>
internal sealed class McsThresholds
{
    /// <summary>
    /// CQI 1 has no MCS. Its rate is 78 to MCS 0's 120, and so low a rate needs an SNR in proportion.
    /// </summary>
    private const double FirstCqiBelowDb = 1.87;

    /// <summary>Half the usual distance from one CQI to the next.</summary>
    private const double HalfStepDb = 1;

    /// <summary>What the steps of the CQI and of the MCS cost a link that adapts.</summary>
    private const double StepsLossDb = 1;

    /// <summary>The spread of the SNR at which a block starts to decode.</summary>
    private const double WaterfallDb = 0.3;

    private static readonly McsThresholds[] Tables =
    [
        new(
            1,
            [
                -5.58, -4.49, -3.70, -2.54, -1.35, -0.44, 0.62, 1.43, 2.39, 3.08, 3.78, 4.31, 5.02, 6.13, 6.86, 7.85,
                8.58, 9.13, 9.53, 10.50, 11.78, 12.57, 13.24, 14.43, 15.25, 16.11, 17.38, 17.86, 19.11,
            ],
            [0, 2, 4, 6, 8, 11, 13, 15, 18, 20, 22, 24, 26, 28]
        ),
        new(
            2,
            [
                -5.58, -3.70, -1.35, 0.62, 2.39, 4.31, 5.02, 6.13, 6.86, 7.85, 8.58, 9.53, 10.50, 11.78, 12.57, 13.24,
                14.43, 15.25, 16.11, 17.38, 17.96, 18.71, 19.77, 20.95, 21.65, 22.82, 23.73, 24.75,
            ],
            [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27]
        ),
    ];

    /// <summary>For CQI 1 to 15.</summary>
    private readonly double[] cqiDb;
    private readonly double[] cqiInformation;
    private readonly int[] cqiBits;
    private readonly double[] mcsDb;
    private readonly IReadOnlyList<Mcs> rows;

    /// <param name="table">1 or 2.</param>
    /// <param name="mcsDb">For each row of the MCS table.</param>
    /// <param name="mcsOfCqi">The row with the modulation and rate of CQI 2 to 15: 38.214 section 5.2.2.1.</param>
    private McsThresholds(int table, double[] mcsDb, int[] mcsOfCqi)
    {
        this.mcsDb = mcsDb;
        rows = Mcs.Table(table);
        cqiDb = [mcsDb[0] - FirstCqiBelowDb, .. mcsOfCqi.Select(mcs => mcsDb[mcs])];
        cqiBits = [2, .. mcsOfCqi.Select(mcs => Mcs.Table(table)[mcs].BitsPerSymbol)];
        cqiInformation = [.. cqiDb.Zip(cqiBits, (db, bits) => Information(Decibels.ToPower(db), bits))];
    }

    public IReadOnlyList<double> McsDb => mcsDb;

    public static McsThresholds Of(int table) => Tables[table - 1];

    /// <summary>
    /// The highest CQI for a block that meets all these SNRs; 0 is below the range. Their effective SNR is the one
    /// whose symbols carry their mean information, at that CQI's modulation.
    /// </summary>
    public int CqiFor(ReadOnlySpan<double> snrs)
    {
        int cqi = 0;
        int bits = 0;
        double mean = 0;
        for (; cqi < cqiBits.Length; cqi++)
        {
            if (bits != cqiBits[cqi])
            {
                bits = cqiBits[cqi];
                mean = MeanInformation(snrs, bits);
            }

            if (!(mean >= cqiInformation[cqi]))
            {
                break;
            }
        }

        return cqi;
    }

    /// <summary>
    /// The effective SNR of a block that meets all these: at a fixed MCS, or the highest modulation it bears.
    /// </summary>
    public double EffectiveDb(ReadOnlySpan<double> snrs, int? mcs)
    {
        int bits = rows[mcs ?? 0].BitsPerSymbol;
        double db = EquivalentDb(snrs, bits);
        for (int row = 1; mcs is null && row < rows.Count && db > mcsDb[row - 1]; row++)
        {
            if (rows[row].BitsPerSymbol != bits)
            {
                db = EquivalentDb(snrs, bits = rows[row].BitsPerSymbol);
            }
        }

        return db;
    }

    /// <summary>The SNR that a block's MCS should need, if it is to fail one time in ten.</summary>
    public static double SafeDb(double meanDb, double spreadDb) => meanDb - 1.28 * spreadDb;

    public int CqiFor(double db) => cqiDb.BinarySearch(db) is var place && place < 0 ? ~place : place + 1;

    /// <summary>
    /// The bits that a symbol of a first transmission can be expected to deliver, when the effective SNR has this mean
    /// and spread. An adapted MCS is taken between the table's rows, as an outer loop takes it.
    /// </summary>
    public double Goodput(double meanDb, double spreadDb, int? mcs)
    {
        meanDb -= mcs is null ? StepsLossDb : 0;
        double neededDb = mcs is int given ? mcsDb[given] : Math.Clamp(SafeDb(meanDb, spreadDb), mcsDb[0], mcsDb[^1]);
        int row = Math.Min(McsFor(neededDb), rows.Count - 2);
        double bits = double.Lerp(
                rows[row].Efficiency,
                rows[row + 1].Efficiency,
                (neededDb - mcsDb[row]) / (mcsDb[row + 1] - mcsDb[row])
            ),
            scaleDb = 0.58 * Math.Sqrt(spreadDb * spreadDb + WaterfallDb * WaterfallDb);

        // A logistic curve stands in for the normal one.
        return bits / (1 + Math.Exp((SafeDb(neededDb, WaterfallDb) - meanDb) / scaleDb));
    }

    /// <summary>The middle of the SNRs that give a CQI.</summary>
    public double DbOf(int cqi) =>
        cqi == 0 ? cqiDb[0] - HalfStepDb
        : cqi == cqiDb.Length ? cqiDb[^1] + HalfStepDb
        : (cqiDb[cqi - 1] + cqiDb[cqi]) / 2;

    /// <summary>The highest row that an SNR can carry, or the lowest.</summary>
    public int McsFor(double snrDb)
    {
        int mcs = mcsDb.Length - 1;
        while (mcs > 0 && snrDb < mcsDb[mcs])
        {
            mcs--;
        }

        return mcs;
    }

    private static double EquivalentDb(ReadOnlySpan<double> snrs, int bits)
    {
        double gain = Math.Pow(2, MeanInformation(snrs, bits));
        return Decibels.FromPower(Math.Max(1e-12, gain - 1) / Math.Max(1e-12, 1 - gain / (1 << bits)));
    }

    private static double MeanInformation(ReadOnlySpan<double> snrs, int bits)
    {
        double mean = 0;
        foreach (double snr in snrs)
        {
            mean += Information(snr, bits) / snrs.Length;
        }

        return mean;
    }

    /// <summary>Shannon's capacity, made to saturate at the bits of a symbol.</summary>
    private static double Information(double snr, int bits) =>
        snr > 1e12 ? bits : Math.Log2((1 + snr) / (1 + snr / (1 << bits)));
}
