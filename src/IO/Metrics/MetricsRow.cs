using System.Runtime.CompilerServices;
using System.Text.Json;

namespace GhcLink.IO;

/// <summary>
/// The fields of a stored row that <c>inspect</c> uses. Those up to <see cref="LatencyUs"/> must be there.
/// </summary>
internal enum RowField
{
    Frame,
    Precoder,
    SnrDb,
    Bits,
    BitErrors,
    SymbolErrors,
    LatencyUs,
    BestPrecoder,
    SelectionLossDb,
    EvmPercent,
    CrcOk,
    Segment,
}

/// <summary>
/// One stored row. A value that is missing or null is NaN; frame numbers and counts fit a double exactly.
/// </summary>
[InlineArray(Fields)]
internal struct MetricsRow
{
    public const int Fields = (int)RowField.Segment + 1;

    public static readonly string[] Names =
    [
        .. Enum.GetNames<RowField>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName),
    ];

    private double first;

    public readonly long Frame => Count(RowField.Frame);

    public static MetricsRow Empty()
    {
        MetricsRow row = default;
        ((Span<double>)row).Fill(double.NaN);
        return row;
    }

    public readonly double Get(RowField field) => this[(int)field];

    public readonly long Count(RowField field) => (long)Get(field);

    /// <summary>What makes the row impossible; null if nothing does.</summary>
    public readonly string? Fault()
    {
        foreach (
            RowField field in (ReadOnlySpan<RowField>)
                [RowField.Frame, RowField.Precoder, RowField.Bits, RowField.BitErrors, RowField.SymbolErrors]
        )
        {
            double most = field switch
            {
                RowField.Frame => 9e15,
                RowField.Precoder => Codebook.MaxEntries - 1,
                RowField.Bits => int.MaxValue,
                _ => Get(RowField.Bits),
            };
            if (!(Get(field) >= 0 && Get(field) <= most && double.IsInteger(Get(field))))
            {
                return FormattableString.Invariant($"{Names[(int)field]} must be a whole number from 0 to {most}");
            }
        }

        return Get(RowField.LatencyUs) >= 0 ? null : "latency_us must be a number, 0 or more";
    }
}
