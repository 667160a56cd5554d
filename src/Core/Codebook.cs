using System.Collections;

namespace GhcLink;

/// <summary>The precoders that both ends know. Feedback names one by its index.</summary>
public sealed class Codebook : IReadOnlyList<Precoder>
{
    /// <summary>At each rank.</summary>
    internal const int MaxEntries = 4096;
    internal const int MaxEntriesInAll = SpatialScheme.MaxBeams * MaxEntries;

    private readonly Precoder[] entries;

    /// <summary>
    /// Takes 1 to 4096 precoders for one number of antennas. For a link that adapts its rank there may be as many for
    /// each number of columns, with the fewest columns first.
    /// </summary>
    public Codebook(string name, IEnumerable<Precoder> entries)
        : this(name, entries, groupSize: null) { }

    /// <summary>The last argument gives the <see cref="CodebookRank.GroupSize"/> of a rank.</summary>
    internal Codebook(string name, IEnumerable<Precoder> entries, Func<int, int>? groupSize)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        this.entries = [.. entries];
        CodebookRank[] ranks =
        [
            .. from entry in this.entries.Index()
            group entry.Index by entry.Item.Beams into rank
            select new CodebookRank(rank.Key, rank.First(), rank.Count(), groupSize?.Invoke(rank.Key) ?? rank.Count()),
        ];
        Require.Argument(
            ranks.Length > 0
                && ranks.All(rank => rank.Count <= MaxEntries)
                && this.entries.All(entry => entry.Antennas == this.entries[0].Antennas),
            $"A codebook has 1 to {MaxEntries} entries of one size.",
            nameof(entries)
        );
        Require.Argument(
            this.entries.Zip(this.entries.Skip(1)).All(pair => pair.First.Beams <= pair.Second.Beams),
            "Entries with fewer columns must come first.",
            nameof(entries)
        );
        Antennas = this.entries[0].Antennas;
        Layout = new ReportLayout(ranks);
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

    /// <summary>The bits that an index needs. With several ranks, the most that a rank and an index need.</summary>
    public int FeedbackBits => MostReportBits(subbands: 1);

    internal ReportLayout Layout { get; }

    /// <summary>The radiated power, averaged over the entries.</summary>
    public double MeanPower => entries.Average(entry => entry.Power);

    /// <summary>One entry.</summary>
    public Precoder this[int index] => entries[CheckIndex(index, nameof(index))];

    /// <summary>This codebook with every entry scaled to radiate unit power.</summary>
    public Codebook AtUnitPower() => With(Name, entries.Select(entry => entry.Scale(1 / Math.Sqrt(entry.Power))));

    /// <inheritdoc/>
    public IEnumerator<Precoder> GetEnumerator() => ((IEnumerable<Precoder>)entries).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal int MostReportBits(int subbands) => Layout.Ranks.Max(rank => Layout.Bits(rank, subbands));

    /// <summary>A codebook of the same kind, with all the entries of some of its ranks.</summary>
    internal Codebook With(string name, IEnumerable<Precoder> others) =>
        new(name, others, beams => Layout.Ranks.First(rank => rank.Beams == beams).GroupSize)
        {
            IsTracking = IsTracking,
            IsPlain = IsPlain,
        };

    internal int CheckIndex(int index, string name) => (uint)index < (uint)Count ? index : throw NoEntry(index, name);

    private ArgumentOutOfRangeException NoEntry(int index, string name) =>
        new(name, $"Codebook {Name} has entries 0 to {Count - 1}, and no entry {index}.");
}
