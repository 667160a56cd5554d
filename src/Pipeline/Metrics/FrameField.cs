using System.Text;

namespace GhcLink.Pipeline;

/// <summary>What a run must have for its rows to hold a field.</summary>
[Flags]
internal enum RowParts
{
    None = 0,
    Pilots = 1,
    Prediction = 2,
    Payload = 4,
    Changes = 8,
    Tracking = 16,
    Blocks = 32,
    Layers = 64,
}

/// <summary>What <c>inspect</c> makes of a stored field.</summary>
internal enum FieldUse
{
    Unread,

    /// <summary>Read if it is a number, and otherwise left out.</summary>
    IfNumber,
    Optional,
    Required,
}

/// <summary>A field's value; NaN if the frame has none. Frame numbers and counts fit a double exactly.</summary>
internal delegate double FieldReader(in FrameMetrics metrics);

/// <summary>
/// A per-frame field, declared once. Rows in JSON and CSV, their parser, <c>inspect</c> and the dashboard use this
/// list.
/// </summary>
internal sealed class FrameField
{
    /// <summary>The room in a parsed row.</summary>
    public const int MostFields = 32;

    private static readonly List<FrameField> Declared = [];

    // In the order of a row.
    public static readonly FrameField Frame = new("frame", (in m) => m.Frame, 0, FieldUse.Required),
        Time = new("time_s", (in m) => m.TimeSeconds, 9, FieldUse.IfNumber),
        Precoder = new("precoder", (in m) => m.Precoder, 0, FieldUse.Required),
        FeedbackFrame = new("feedback_frame", (in m) => m.FeedbackFrame ?? double.NaN, 0),
        BestPrecoder = new("best_precoder", (in m) => m.BestPrecoder, 0, FieldUse.Optional),
        TxPowerDb = new("tx_power_db", (in m) => m.TxPowerDb, 4),
        SnrDb = new("snr_db", (in m) => m.SnrDb, 4, FieldUse.Required),
        SelectionLossDb = new("selection_loss_db", (in m) => m.SelectionLossDb, 4, FieldUse.Optional),
        EvmPercent = new("evm_percent", (in m) => m.EvmPercent, 6, FieldUse.Optional),
        Bits = new("bits", (in m) => m.Bits, 0, FieldUse.Required),
        BitErrors = new("bit_errors", (in m) => m.BitErrors, 0, FieldUse.Required),
        SymbolErrors = new("symbol_errors", (in m) => m.SymbolErrors, 0, FieldUse.Required),
        LatencyUs = new("latency_us", (in m) => m.LatencyUs, 3, FieldUse.Required),
        EstimationErrorDb =
            new("estimation_error_db", (in m) => m.EstimationErrorDb ?? double.NaN, 4) { Needs = RowParts.Pilots },
        DopplerEstimate =
            new("doppler_estimate", (in m) => m.DopplerEstimate ?? double.NaN, 6) { Needs = RowParts.Prediction },
        BeamShare =
            new("beam_share", (in m) => m.BeamShare ?? double.NaN, 3, FieldUse.Optional) { Needs = RowParts.Tracking },
        Layers = new("layers", (in m) => m.Layers ?? double.NaN, 0) { Needs = RowParts.Layers },
        Mcs = OfBlock("mcs", block => block.Mcs),
        BlockBits = OfBlock("block_bits", block => block.Bits),
        Transmission = OfBlock("transmission", block => block.Transmission),
        BlockOk = OfBlock("block_ok", block => block.Ok ? 1 : 0, isBoolean: true),
        Iterations = OfBlock("iterations", block => block.Iterations),
        DeliveredBits = OfBlock("delivered_bits", block => block.DeliveredBits),
        GivenUp = OfBlock("given_up", block => block.GivenUp ? 1 : 0, isBoolean: true),
        CrcOk =
            new("crc_ok", (in m) => m.CrcOk is bool ok ? (ok ? 1 : 0) : double.NaN, 0, FieldUse.Optional)
            {
                Needs = RowParts.Payload,
                IsBoolean = true,
            },
        Segment = new("segment", (in m) => m.Segment, 0, FieldUse.Optional) { Needs = RowParts.Changes };

    private static readonly HashSet<string> Names = [.. Parsed.Select(field => field.Name), "h", "config"];

    private FrameField(string name, FieldReader read, int decimals, FieldUse use = FieldUse.Unread)
    {
        Name = name;
        Utf8Name = Encoding.UTF8.GetBytes(name);
        Read = read;
        Decimals = decimals;
        Use = use;
        Index = Declared.Count;
        Require.Within(Index, 0, MostFields - 1, $"The place of the field {name}");
        Declared.Add(this);
    }

    public static IReadOnlyList<FrameField> All => Declared;

    /// <summary>
    /// Earlier releases left the name <c>layers</c> to users' metrics, so it is read back as one of those.
    /// </summary>
    public static IEnumerable<FrameField> Parsed => Declared.Where(each => each != Layers);

    public int Index { get; }

    public string Name { get; }

    public byte[] Utf8Name { get; }

    public FieldReader Read { get; }

    /// <summary>Digits after the point in a row; 0 for a whole number.</summary>
    public int Decimals { get; }

    public FieldUse Use { get; }

    public RowParts Needs { get; private init; }

    public bool IsBoolean { get; private init; }

    public static FrameField[] For(RowParts parts) => [.. Declared.Where(field => (field.Needs & ~parts) == 0)];

    /// <summary>Whether rows have a use for the name: as a field, for the channel, or to mark a summary.</summary>
    public static bool IsTaken(string name) =>
        Names.Contains(name)
        || name is ['h', _, .., '_', _, _]
            && name.AsSpan(^2) is "re" or "im"
            && !name.AsSpan(1..^3).ContainsAnyExceptInRange('0', '9');

    private static FrameField OfBlock(string name, Func<BlockMetrics, int> read, bool isBoolean = false) =>
        new(name, (in m) => m.Block is BlockMetrics block ? read(block) : double.NaN, 0, FieldUse.Optional)
        {
            Needs = RowParts.Blocks,
            IsBoolean = isBoolean,
        };
}
