using BenchmarkDotNet.Attributes;
using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.IO;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Bench;

/// <summary>The time that each kernel takes for one frame of 1024 16-QAM symbols on four antennas.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class Kernels
{
    private static readonly LinkSettings Settings = new() { Codebook = "dft" };
    private static readonly MetricsWriter Writer = new(Stream.Null, MetricsFormat.JsonLines);

    private readonly Frame frame = new SignalChain(new LinkTimeline(Settings)).Run(0);
    private readonly Frame withPilots = new SignalChain(new LinkTimeline(Settings with { Csi = CsiMode.Pilots })).Run(
        0
    );
    private readonly Precoder real = Codebooks.Create("ghc-real")[0];
    private readonly BitSource source = new(1);
    private readonly JakesFading jakes = new(4, 0.01, 1);
    private readonly BlockFading block = new(4, 1);
    private readonly NoiseSource noise = new(1);
    private readonly BestGainSelector selector = new();
    private readonly WienerPredictor predictor = new(4, 12);
    private readonly FrameMeter meter = new();
    private readonly Complex[] channel = new Complex[4];
    private long index;

    [Benchmark]
    public void Source() => source.Fill(index++, frame.SentBits);

    [Benchmark]
    public void Map() => QamMapper.Map(frame.SentBits, frame.Constellation, frame.Symbols);

    [Benchmark]
    public double PrecodeReal() => AlamoutiTransmitter.Encode(frame.Symbols, real, frame.Transmitted);

    [Benchmark]
    public double PrecodeComplex() => AlamoutiTransmitter.Encode(frame.Symbols, frame.Codebook[1], frame.Transmitted);

    [Benchmark]
    public void Jakes() => jakes.Sample(index++, channel);

    [Benchmark]
    public void Block() => block.Sample(index++, channel);

    [Benchmark]
    public void Mix() => AntennaMixer.Mix(frame.Transmitted, frame.Channel, frame.Received);

    [Benchmark]
    public void Noise() => noise.Add(index++, 0.01, frame.Received);

    [Benchmark]
    public double EstimatePilots() => PilotEstimator.Estimate(withPilots.Received[..withPilots.PilotCount], channel);

    [Benchmark]
    public double Combine() =>
        AlamoutiCombiner.Combine(frame.Received, frame.Channel, frame.Codebook[0], frame.Equalized);

    [Benchmark]
    public void Decide() => QamDemapper.Decide(frame.Equalized, frame.Constellation, frame.DecidedBits);

    [Benchmark]
    public void SoftDecide() => QamDemapper.SoftDecide(frame.Equalized, frame.Constellation, 100, frame.Llrs);

    [Benchmark]
    public ErrorCount CountErrors() =>
        ErrorCounter.Count(frame.SentBits, frame.DecidedBits, frame.Equalized, frame.Constellation);

    [Benchmark]
    public int ChooseOf64() => selector.Choose(frame.Channel, frame.Codebook);

    /// <summary>With the fading that feeds it, since the predictor's work depends on what it sees.</summary>
    [Benchmark]
    public void JakesAndPredict()
    {
        jakes.Sample(index, channel);
        predictor.Predict(index++, channel, 1e-3, channel);
    }

    [Benchmark]
    public void MeasureAndWriteRow() => Writer.Write(meter.Measure(frame), frame);
}
