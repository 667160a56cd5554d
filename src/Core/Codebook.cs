using System.Collections;
using System.Numerics;

namespace GhcLink;

/// <summary>The precoders that both ends know. Feedback names one by its index.</summary>
public sealed class Codebook : IReadOnlyList<Precoder>
{
    internal const int MaxEntries = 4096;

    private readonly Precoder[] entries;

    /// <summary>Takes 1 to 4096 precoders for one number of antennas.</summary>
    public Codebook(string name, IEnumerable<Precoder> entries)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        this.entries = [.. entries];
        if (Count is 0 or > MaxEntries || this.entries.DistinctBy(entry => entry.Antennas).Count() > 1)
        {
            throw new ArgumentException($"A codebook has 1 to {MaxEntries} entries of one size.", nameof(entries));
        }

        Antennas = this.entries[0].Antennas;
    }

    /// <summary>The name shown in results.</summary>
    public string Name { get; }

    /// <summary>The number of transmit antennas.</summary>
    public int Antennas { get; }

    /// <summary>The number of entries.</summary>
    public int Count => entries.Length;

    /// <summary>
    /// Whether reports move a beam and do not name fixed entries, as in <c>ghc-tracking</c>. The entries here are then
    /// only the first moves; <see cref="Frame.Codebook"/> has those of each frame.
    /// </summary>
    public bool IsTracking { get; internal init; }

    /// <summary>Whether it is that of one antenna, which sends its symbols as they are with no Alamouti code.</summary>
    internal bool IsPlain { get; init; }

    /// <summary>The bits that an index needs.</summary>
    public int FeedbackBits => BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Count));

    /// <summary>The radiated power, averaged over the entries.</summary>
    public double MeanPower => entries.Average(entry => entry.Power);

    /// <summary>One entry.</summary>
    public Precoder this[int index] => entries[CheckIndex(index, nameof(index))];

    /// <summary>This codebook with every entry scaled to radiate unit power.</summary>
    public Codebook AtUnitPower() =>
        new(Name, entries.Select(entry => entry.Scale(1 / Math.Sqrt(entry.Power))))
        {
            IsTracking = IsTracking,
            IsPlain = IsPlain,
        };

    /// <inheritdoc/>
    public IEnumerator<Precoder> GetEnumerator() => ((IEnumerable<Precoder>)entries).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal Codebook Copy() => new(Name, entries) { IsTracking = IsTracking, IsPlain = IsPlain };

    internal int CheckIndex(int index, string name) => (uint)index < (uint)Count ? index : throw NoEntry(index, name);

    private ArgumentOutOfRangeException NoEntry(int index, string name) =>
        new(name, $"Codebook {Name} has entries 0 to {Count - 1}, and no entry {index}.");
}
