using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using GhcLink.Bench;

switch (args)
{
    case ["kernels", .. string[] rest]:
        IConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
        BenchmarkRunner.Run<Kernels>(config, rest);
        return 0;
    case ["peers"]:
        Wideband.WithNoise(Ratios.Report);
        return 0;
    case ["link"]:
        WholeLink.Report();
        return 0;
    case ["startup"] or ["startup", _]:
        StartUp.Report(installed: args.ElementAtOrDefault(1) ?? "ghclink");
        return 0;
    case ["wideband"]:
        Wideband.WithNoise(Wideband.Report);
        return 0;
    case ["ldpc"]:
        LdpcSpeed.Report();
        return 0;
    case ["ldpc-curves"] or ["ldpc-curves", _]:
        LdpcCurves.Report(llrScale: float.Parse(args.ElementAtOrDefault(1) ?? "1"));
        return 0;
    case ["stages"]:
        await SlowStages.ReportAsync();
        return 0;
    case ["gain", string svgPath]:
        FairGain.Report(svgPath);
        return 0;
    case ["channels"] or ["channels", _]:
        await RealChannels.ReportAsync(traces: args.ElementAtOrDefault(1));
        return 0;
    case ["thresholds"]:
        await Thresholds.ReportAsync();
        return 0;
    case ["throughput", string svgPath]:
        CodedGain.Report(svgPath);
        return 0;
    case ["packings", string csvPath]:
        CodebookSearch.WritePackings(csvPath);
        return 0;
    case ["ranks"] or ["ranks", _]:
        await LayerGain.ReportRanksAsync(seed: ulong.Parse(args.ElementAtOrDefault(1) ?? "1"));
        return 0;
    case ["layer-codebooks", string svgPath]:
        await LayerGain.ReportCodebooksAsync(svgPath);
        return 0;
    case ["ofdm"]:
        await OfdmLink.ReportSpeedAsync();
        return 0;
    case ["marks"]:
        await OfdmLink.ReportMarksAsync();
        return 0;
    case ["ofdm-throughput", string svgPath]:
        await OfdmGain.ReportAsync(svgPath);
        return 0;
    case ["modem"]:
        ModemCost.ReportSpeed();
        return 0;
    case ["modem-loss"] or ["modem-loss", _]:
        await ModemCost.ReportLossAsync(scale: double.Parse(args.ElementAtOrDefault(1) ?? "1"));
        return 0;
    case ["modem-interference"]:
        ModemInterference.Report();
        return 0;
    case ["modem-antennas"]:
        await ModemInterference.ReportAntennasAsync();
        return 0;
    case ["search"]:
        Console.WriteLine($"dft, 8 antennas: u = [{string.Join(", ", CodebookSearch.DftRotation(8))}]");
        foreach (var design in ((int[])[4, 8]).SelectMany(CodebookSearch.WeightedDesigns))
        {
            Console.WriteLine(
                $"ghc-weighted, {design.Antennas} antennas, trust from {design.Trust}: "
                    + $"split phi^{design.GoldenPower}, u = [{string.Join(", ", design.Rotation)}]"
            );
        }

        return 0;
    default:
        Console.Error.WriteLine(
            """
            kernels [OPTIONS]  Time each kernel; the options are BenchmarkDotNet's
            peers              Time the tool in turn with GNU Radio, IT++ and two loops in C, and give every ratio
            link               Time the tool's link
            startup [TOOL]     Time the installed ghclink, or this one, against the ordinary build: start-up and steady speed
            wideband           Time the channel command
            ldpc               Time LDPC coding
            ldpc-curves [X]    Measure LDPC block error rates, with the LLRs multiplied by X
            stages             Run a paced link with stages that block, and show its late frames and backlogs
            gain FILE.svg      Measure the links from the paper's to the best on ideal fading, and plot them
            channels [TRACES]  Measure the gain on harder channels, and on the measured ones in a folder
            thresholds         Measure the SNR that each MCS needs, for link adaptation
            throughput FILE.svg  Plot what each precoder is worth to the coded link
            packings FILE.csv  Search for the stored sizes of the grassmann codebook
            ranks [SEED]       Measure the goodput of each number of layers, and of adapting it
            layer-codebooks FILE.svg  Plot what each codebook is worth with rank adaptation
            ofdm               Time the coded 20 MHz link, stage by stage and in real time
            marks              Find the SNR at which the OFDM link reaches each of 3GPP's requirements
            ofdm-throughput FILE.svg  Plot what each precoder is worth on multipath
            modem              Time the modem's receiver on frames and on noise
            modem-loss [X]     Measure the SNR that synchronising costs, on X times the usual frames
            modem-interference Find the strongest interference of each kind that the modem withstands
            modem-antennas     Measure what a second antenna that is noisy or deaf is worth to the modem
            search             Repeat the seeded searches behind the codebooks' constants
            """
        );
        return 2;
}
