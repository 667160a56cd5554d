using System.Runtime.CompilerServices;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>One stored row. A value that is missing or null is NaN.</summary>
internal struct MetricsRow
{
    /// <summary>The rows of the longer MCS table.</summary>
    public static readonly int McsRows = Coding.Mcs.Table(1).Count;

    private Values values;

    /// <summary>The numbers under names that are not the link's own.</summary>
    public CustomMetrics Custom { get; set; }

    public readonly long Frame => Count(FrameField.Frame);

    /// <summary>Null unless the frame was coded.</summary>
    public readonly BlockMetrics? Block =>
        IsCoded
            ? new BlockMetrics
            {
                Mcs = (int)this[FrameField.Mcs],
                Bits = (int)this[FrameField.BlockBits],
                Transmission = (int)this[FrameField.Transmission],
                Ok = this[FrameField.BlockOk] != 0,
                Iterations = (int)this[FrameField.Iterations],
                DeliveredBits = (int)this[FrameField.DeliveredBits],
                GivenUp = this[FrameField.GivenUp] != 0,
            }
            : null;

    private readonly bool IsCoded => !double.IsNaN(this[FrameField.BlockOk]);

    public double this[FrameField field]
    {
        readonly get => values[field.Index];
        set => values[field.Index] = value;
    }

    public static MetricsRow Empty()
    {
        MetricsRow row = default;
        ((Span<double>)row.values).Fill(double.NaN);
        return row;
    }

    public readonly long Count(FrameField field) => (long)this[field];

    /// <summary>What makes the row impossible; null if nothing does.</summary>
    public readonly string? Fault() =>
        CountFault(FrameField.Frame, 9e15)
        ?? CountFault(FrameField.Precoder, Codebook.MaxEntriesInAll - 1)
        ?? CountFault(FrameField.Bits, int.MaxValue)
        ?? CountFault(FrameField.BitErrors, this[FrameField.Bits])
        ?? CountFault(FrameField.SymbolErrors, this[FrameField.Bits])
        ?? (this[FrameField.LatencyUs] >= 0 ? null : $"{FrameField.LatencyUs.Name} must be a number, 0 or more")
        ?? (IsCoded ? BlockFault() : null);

    private readonly string? BlockFault() =>
        CountFault(FrameField.Mcs, McsRows - 1)
        ?? CountFault(FrameField.BlockBits, int.MaxValue, least: 1)
        ?? CountFault(FrameField.Transmission, int.MaxValue, least: 1)
        ?? CountFault(FrameField.BlockOk, 1)
        ?? CountFault(FrameField.Iterations, int.MaxValue)
        ?? CountFault(FrameField.DeliveredBits, this[FrameField.BlockBits])
        ?? CountFault(FrameField.GivenUp, 1);

    private readonly string? CountFault(FrameField field, double most, int least = 0) =>
        this[field] >= least && this[field] <= most && double.IsInteger(this[field])
            ? null
            : FormattableString.Invariant($"{field.Name} must be a whole number from {least} to {most}");

    [InlineArray(FrameField.MostFields)]
    private struct Values
    {
        private double first;
    }
}
