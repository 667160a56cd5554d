using GhcLink.Coding;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;
using static GhcLink.Pipeline.SettingRules;

namespace GhcLink.Pipeline;

/// <summary>What a way of coding brings to a link: the whole chain around the air interface, and its rules.</summary>
internal abstract class CodingRecipe
{
    /// <summary>The smallest frame that it can use.</summary>
    public abstract int FewestSymbols { get; }

    public abstract List<ChainEntry> Chain(LinkStages link);

    public abstract void Check(LinkSettings link);

    /// <summary>The last stage of a link that carries a payload.</summary>
    public abstract IStage<Frame> PayloadSink(Action<Span<byte>, bool>? deliver);

    /// <summary>
    /// The least payload in a full frame, in bytes and a multiple of <paramref name="unit"/>. Settings that leave room
    /// for none are refused.
    /// </summary>
    public abstract int PayloadCapacity(LinkSettings link, int unit);
}

internal sealed class UncodedRecipe : CodingRecipe
{
    public static readonly UncodedRecipe Instance = new();

    public override int FewestSymbols => 2;

    /// <summary>Where a frame's size follows its rank and sounding, the source must wait for the delay line.</summary>
    public override List<ChainEntry> Chain(LinkStages link) =>
        [
            .. link.Settings.HasPrecodedPilots
                ? (ChainEntry[])[link.Fading(), link.DelayLine(), link.Source(), LinkStages.Mapper()]
                : [link.Source(), link.Fading(), LinkStages.Mapper(), link.DelayLine()],
            .. link.AirInterface(),
            link.Selector(),
            LinkStages.Counter(),
        ];

    public override void Check(LinkSettings link) =>
        RefuseIfSet(
            link,
            "applies only to a coded link; give an MCS too",
            [.. CodingSettings.All.Select(each => each.Member)]
        );

    public override IStage<Frame> PayloadSink(Action<Span<byte>, bool>? deliver) => new PayloadSink(deliver);

    public override int PayloadCapacity(LinkSettings link, int unit)
    {
        int bits = link.FewestQamSymbols * Constellation.Qam(link.Qam).BitsPerSymbol;
        int capacity = PayloadSource.Capacity(bits, unit);
        Refuse(
            capacity == 0,
            nameof(link.FrameSymbols),
            $"a frame holds {bits / 8} bytes, too few for a CRC and {unit} of this payload; use larger frames"
        );
        return capacity;
    }
}

/// <summary>An NR transport block in each frame, with HARQ and link adaptation.</summary>
internal sealed class LdpcRecipe : CodingRecipe
{
    public static readonly LdpcRecipe Instance = new();

    /// <summary>Each frame of the delay needs a soft buffer.</summary>
    private const int LongestHarqDelay = 1000,
        MostHarqSymbols = 1 << 24;

    public override int FewestSymbols => BlockScheduler.FewestSymbols;

    /// <summary>The source comes after the scheduler, since it must know the size of the block.</summary>
    public override List<ChainEntry> Chain(LinkStages link) =>
        [
            link.Fading(),
            link.DelayLine(),
            ChainEntry.Live("scheduler", Scheduler(link), Follow),
            link.Source(),
            new("encoder", new BlockEncoder(link.Settings.Seed)) { KeepsChannel = true },
            LinkStages.Mapper(),
            .. link.AirInterface(),
            Decoder(new BlockDecoder(link.Settings.Seed)),
            link.Selector(),
            LinkStages.Counter(),
        ];

    public override void Check(LinkSettings link)
    {
        Refuse(
            link.FrameSymbols < FewestSymbols,
            nameof(link.FrameSymbols),
            $"{link.FrameSymbols} is too few for a transport block; use {FewestSymbols} or more"
        );
        int longest = Math.Min(LongestHarqDelay, MostHarqSymbols / Math.Max(1, link.MostQamSymbols));
        Refuse(
            link.Harq > 1 && link.RoundTrip > longest,
            link.AckDelay is null ? nameof(link.Delay) : nameof(link.AckDelay),
            $"{link.RoundTrip} is too long for HARQ, which keeps a block for each frame of it; use at most {longest}"
        );
    }

    public override IStage<Frame> PayloadSink(Action<Span<byte>, bool>? deliver) => new BlockSink(deliver);

    public override int PayloadCapacity(LinkSettings link, int unit)
    {
        Mcs smallest = link.FixedMcs ?? Mcs.Table(link.McsTable)[0];
        int bytes =
            TransportFormat.StandardBlockBits(link.FewestQamSymbols, smallest.CodeRate, smallest.BitsPerSymbol) / 8;
        Refuse(
            bytes < unit,
            nameof(link.FrameSymbols),
            $"a block of MCS {smallest.Index} holds {bytes} bytes, too few for {unit} of this payload; "
                + "use larger frames"
        );
        return bytes / unit * unit;
    }

    private static BlockScheduler Scheduler(LinkStages link) =>
        new(link.Back, 0) { RestartsUntil = long.MaxValue, PreventsWindUp = link.Settings.ModelVersion >= 2 };

    private static ChainEntry Decoder(BlockDecoder decoder) =>
        new("decoder", decoder) { Call = (frame, now) => decoder.Process(frame, now.Settings.Iterations) };

    private static void Follow(BlockScheduler scheduler, Segment now)
    {
        CodingSettings coding = now.Settings.CodingGroup;
        scheduler.Mcs = coding.FixedMcs?.Index;
        scheduler.McsTable = coding.McsTable;
        scheduler.MaxTransmissions = coding.Harq;
        scheduler.TargetBler = coding.TargetBler;
    }
}
