using GhcLink.Rx;

namespace GhcLink.Hosting;

/// <summary>The gaps in a received payload: said as they come, and kept for the summary.</summary>
internal sealed class GapLog(Action<string> warn)
{
    /// <summary>A bad link loses hundreds of frames a second, and may run for days.</summary>
    private const int MostSaid = 20,
        MostKept = 1_000_000;

    private readonly List<PayloadGap> gaps = [];

    public long Count { get; private set; }

    public long Frames { get; private set; }

    /// <summary>The transmissions whose end was not received, so that their length is unknown.</summary>
    public long Unended { get; private set; }

    public bool LacksEnd => Unended > 0;

    /// <summary>The latest gap in words, for any thread to read.</summary>
    public string? Latest { get; private set; }

    public void Add(PayloadGap gap)
    {
        Count++;
        Frames += gap.LastFrame - gap.FirstFrame + 1 ?? 0;
        Unended += gap.Bytes is null ? 1 : 0;
        Latest = gap is { LastFrame: long last, Bytes: long bytes }
            ? $"lost {(last == gap.FirstFrame ? $"frame {last}" : $"frames {gap.FirstFrame} to {last}")}: "
                + $"{Describe.Some(bytes, "byte")} from byte {gap.FirstByte}"
            : $"the transmission's end was not received: anything from frame {gap.FirstFrame}, byte {gap.FirstByte}, is lost";
        if (Count <= MostSaid || gap.Bytes is null)
        {
            warn(Latest + (Count == MostSaid ? "; any further gaps are listed only by --json" : ""));
        }

        if (gaps.Count < MostKept)
        {
            gaps.Add(gap);
        }
    }

    public JsonArray ToJson() =>
        [
            .. gaps.Select(gap => new JsonObject
            {
                ["transmission"] = gap.Transmission,
                ["first_frame"] = gap.FirstFrame,
                ["last_frame"] = gap.LastFrame,
                ["first_byte"] = gap.FirstByte,
                ["bytes"] = gap.Bytes,
            }),
        ];
}
