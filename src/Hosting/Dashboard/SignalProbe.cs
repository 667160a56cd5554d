namespace GhcLink.Hosting;

/// <summary>
/// Measures the power and the spectrum of one side of a run, its input or its output, for one reader at a time. Each
/// reading of the spectrum asks the processing thread to copy one stretch of samples, and a later reading transforms
/// it, so neither thread waits for the other's work.
/// </summary>
internal sealed class SignalProbe(int streams)
{
    public const int StretchSamples = 8 * Spectrum.Bins;

    private readonly IqBuffer stretch = new(StretchSamples, streams);
    private readonly PowerMeter power = new(streams);
    private double[][]? spectra;
    private double[]? powerDb;
    private long position;
    private long stretchStart;

    /// <summary>The stretch belongs to the processing thread until it is full, and then to the reader.</summary>
    private volatile int filled;

    /// <summary>The sample at which the stretch of the latest <see cref="Spectra"/> began.</summary>
    public long FirstSample { get; private set; }

    /// <summary>For the processing thread.</summary>
    public void Observe(IqBuffer block, int count)
    {
        power.Add(block, count);
        int start = filled;
        if (Math.Min(count, StretchSamples - start) is > 0 and int taken)
        {
            for (int stream = 0; stream < streams; stream++)
            {
                stretch[stream].Slice(start, taken).CopyFrom(block[stream][..taken]);
            }

            stretchStart = position - start;
            filled = start + taken;
        }

        position += count;
    }

    /// <summary>The latest levels in dBFS, by antenna and bin; null before the first.</summary>
    public double[][]? Spectra()
    {
        if (filled == StretchSamples)
        {
            spectra = [.. Enumerable.Range(0, streams).Select(stream => Spectrum.LevelsDb(stretch[stream]))];
            FirstSample = stretchStart;
            filled = 0;
        }

        return spectra;
    }

    /// <summary>Adds each antenna's power to a table and to the history.</summary>
    /// <param name="table">Gets the field <c>{side}_power_db</c>.</param>
    /// <param name="page">Gets the series <c>{prefix}{side}_{antenna}_power_db</c>.</param>
    /// <param name="side">input or output.</param>
    /// <param name="prefix">Tells the routes of a broker apart.</param>
    public void ShowPower(ReadingTable table, Dashboard page, string side, string prefix = "")
    {
        Func<double[]?> sincePoint = power.AddReader(), sincePoll = power.AddReader();
        page.Measure += () => powerDb = sincePoint();
        table.Field($"{side}_power_db", () => DashboardJson.Numbers(sincePoll()), Outlets.Page);
        foreach (int antenna in Enumerable.Range(0, streams))
        {
            page.Series.Add(($"{prefix}{side}_{antenna}_power_db", () => powerDb?[antenna]));
        }
    }

    /// <summary>The spectra in hundredths of a decibel.</summary>
    public JsonArray? SpectraJson() => DashboardJson.Rows(Spectra());
}
