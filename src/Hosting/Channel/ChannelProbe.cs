using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>Each antenna's levels in dBFS, as <see cref="Spectrum"/> gives them.</summary>
/// <param name="FirstSample">The output sample at which the measured stretch began.</param>
/// <param name="Inputs">By input antenna, then by bin.</param>
/// <param name="Outputs">By output antenna, then by bin.</param>
internal sealed record Spectra(long FirstSample, double[][] Inputs, double[][] Outputs);

/// <summary>The latest of what a <see cref="ChannelProbe"/> has seen. Null is what it has not seen yet.</summary>
/// <param name="Spectra">Of the stretch that followed an earlier reading.</param>
/// <param name="PathPowers">The paths' power gains after an earlier reading: by output, input and path.</param>
/// <param name="InputDb">Each input's power since the reading before.</param>
/// <param name="OutputDb">Each output's power since the reading before.</param>
internal sealed record ChannelReading(
    Spectra? Spectra,
    double[][][]? PathPowers,
    double[]? InputDb,
    double[]? OutputDb
);

/// <summary>
/// Looks at a running channel for one reader at a time. Each reading asks the processing thread to copy one stretch
/// of samples, and a later reading transforms it, so neither thread waits for the other's work. Without readings it
/// soon does nothing.
/// </summary>
internal sealed class ChannelProbe(WidebandChannel channel)
{
    public const int StretchSamples = 8 * Spectrum.Bins;

    /// <summary>Power is measured for so long after a reading. The slowest polls are 2 s apart.</summary>
    private const long AttentionMilliseconds = 5000;

    private readonly Stretch input = new(channel.Settings.Inputs);
    private readonly Stretch output = new(channel.Settings.Outputs);
    private readonly PowerMeter inputPower = new(channel.Settings.Inputs);
    private readonly PowerMeter outputPower = new(channel.Settings.Outputs);
    private Spectra? spectra;
    private long firstSample;
    private long attentionUntil;
    private volatile double[][][]? pathPowers;
    private volatile bool wantsPaths = true;

    /// <summary>The stretches belong to the processing thread while this is set, and otherwise to the reader.</summary>
    private volatile bool copying = true;

    /// <summary>For the processing thread, after each block.</summary>
    public void Observe(SignalBlock block)
    {
        if (Environment.TickCount64 < Volatile.Read(ref attentionUntil))
        {
            inputPower.Add(block.Input, block.InputCount);
            outputPower.Add(block.Output, block.OutputCount);
        }

        if (wantsPaths)
        {
            wantsPaths = false;
            pathPowers = PathPowers();
        }

        if (copying)
        {
            firstSample = output.Count == 0 ? channel.Position - block.OutputCount : firstSample;
            input.Append(block.Input, block.InputCount);
            output.Append(block.Output, block.OutputCount);
            copying = input.Count < StretchSamples || output.Count < StretchSamples;
        }
    }

    /// <summary>Gives the latest of everything, and asks for more.</summary>
    public ChannelReading Read()
    {
        if (!copying)
        {
            spectra = new Spectra(firstSample, input.TakeLevels(), output.TakeLevels());
            copying = true;
        }

        // Power that was measured before a gap in the readings is not that of now.
        bool current = Environment.TickCount64 < attentionUntil;
        (double[]? inputDb, double[]? outputDb) = (inputPower.TakeDb(), outputPower.TakeDb());
        Volatile.Write(ref attentionUntil, Environment.TickCount64 + AttentionMilliseconds);
        wantsPaths = true;
        return new ChannelReading(spectra, pathPowers, current ? inputDb : null, current ? outputDb : null);
    }

    private static T[] Each<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private double[][][] PathPowers()
    {
        WidebandSettings settings = channel.Settings;
        double[] Between(int from, int to) =>
            Each(settings.Profile.Paths.Count, path => channel.Gain(path, from, to).Power());
        return Each(settings.Outputs, to => Each(settings.Inputs, from => Between(from, to)));
    }

    /// <summary>Consecutive samples of every stream, gathered from blocks of any size.</summary>
    private sealed class Stretch(int streams)
    {
        private readonly IqBuffer samples = new(StretchSamples, streams);

        public int Count { get; private set; }

        public void Append(IqBuffer block, int count)
        {
            count = Math.Min(count, StretchSamples - Count);
            for (int stream = 0; stream < streams; stream++)
            {
                samples[stream].Slice(Count, count).CopyFrom(block[stream][..count]);
            }

            Count += count;
        }

        public double[][] TakeLevels()
        {
            Count = 0;
            return Each(streams, stream => Spectrum.LevelsDb(samples[stream]));
        }
    }
}
