using System.Runtime.CompilerServices;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>One stored row. A value that is missing or null is NaN.</summary>
internal struct MetricsRow
{
    private Values values;

    /// <summary>The numbers under names that are not the link's own.</summary>
    public CustomMetrics Custom { get; set; }

    public readonly long Frame => Count(FrameField.Frame);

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
        ?? CountFault(FrameField.Precoder, Codebook.MaxEntries - 1)
        ?? CountFault(FrameField.Bits, int.MaxValue)
        ?? CountFault(FrameField.BitErrors, this[FrameField.Bits])
        ?? CountFault(FrameField.SymbolErrors, this[FrameField.Bits])
        ?? (this[FrameField.LatencyUs] >= 0 ? null : $"{FrameField.LatencyUs.Name} must be a number, 0 or more");

    private readonly string? CountFault(FrameField field, double most) =>
        this[field] >= 0 && this[field] <= most && double.IsInteger(this[field])
            ? null
            : FormattableString.Invariant($"{field.Name} must be a whole number from 0 to {most}");

    /// <summary>Room for every <see cref="FrameField"/>.</summary>
    [InlineArray(32)]
    private struct Values
    {
        private double first;
    }
}
