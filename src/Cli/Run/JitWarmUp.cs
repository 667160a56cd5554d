using System.Runtime.CompilerServices;
using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Cli;

/// <summary>
/// Has the usual kernels compiled on a second core while the first reads the command line. Kernels are never
/// precompiled, since they are made for the processor at hand, and they are a third of a short run.
/// </summary>
internal static class JitWarmUp
{
    [ModuleInitializer]
    public static void Begin()
    {
        if (Environment.ProcessorCount > 1 && Environment.GetCommandLineArgs() is [_, "run", ..])
        {
            new Thread(RunOneFrame) { IsBackground = true, Name = "JIT warm-up" }.Start();
        }
    }

    /// <summary>Bare stages, since a link would wait for the table of settings that the first core makes.</summary>
    private static void RunOneFrame()
    {
        // The link begins with its fading, so leaving that out keeps both cores busy.
        var fading = new FixedChannel([1, 1, 1, 1]);
        var back = new BackChannel();
        IStage<Frame>[] stages =
        [
            new BitSource(seed: 1),
            new FadingStage(fading),
            new QamMapper(),
            new DelayLine(back, delay: 1),
            new AlamoutiTransmitter(),
            new AntennaMixer(),
            new NoiseSource(seed: 1),
            new Receiver(),
            new SelectorStage(back),
            new ErrorCounter(),
        ];

        // The length is ragged, because the end of a row has kernels of its own.
        Codebook codebook = Codebooks.Create("ghc-real").AtUnitPower();
        Frame frame = new FrameSource(codebook, Constellation.Qam(16), snrDb: 20, symbols: 18).Next();
        Array.ForEach(stages, stage => stage.Process(frame));
    }
}
