using System.Buffers;
using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace GhcLink;

/// <summary>The numbers that users' stages measured, by name and in the order first set. It is safe to keep.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "It is named for what it holds.")]
public readonly struct CustomMetrics : IReadOnlyDictionary<string, double>, IEquatable<CustomMetrics>
{
    internal const int MaxCount = 64,
        MaxNameLength = 64;

    private static readonly SearchValues<char> NameLetters = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyz0123456789_"
    );

    private readonly KeyValuePair<string, double>[]? entries;

    private CustomMetrics(KeyValuePair<string, double>[] entries) => this.entries = entries;

    /// <inheritdoc/>
    public int Count => Entries.Length;

    /// <inheritdoc/>
    public IEnumerable<string> Keys => this.Select(entry => entry.Key);

    /// <inheritdoc/>
    public IEnumerable<double> Values => this.Select(entry => entry.Value);

    internal ReadOnlySpan<KeyValuePair<string, double>> Entries => entries;

    /// <inheritdoc/>
    public double this[string key] =>
        TryGetValue(key, out double value)
            ? value
            : throw new KeyNotFoundException($"No stage set the metric '{key}'.");

    /// <summary>Whether both hold the same names and values in the same order.</summary>
    public static bool operator ==(CustomMetrics left, CustomMetrics right) => left.Equals(right);

    /// <summary>Whether they differ in a name, a value or their order.</summary>
    public static bool operator !=(CustomMetrics left, CustomMetrics right) => !left.Equals(right);

    /// <inheritdoc/>
    public bool ContainsKey(string key) => IndexOf(key) >= 0;

    /// <inheritdoc/>
    public bool TryGetValue(string key, out double value)
    {
        int index = IndexOf(key);
        value = index < 0 ? 0 : Entries[index].Value;
        return index >= 0;
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, double>> GetEnumerator() => (entries ?? []).AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(CustomMetrics other) => Entries.SequenceEqual(other.Entries);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is CustomMetrics other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => this.Aggregate(0, (hash, entry) => HashCode.Combine(hash, entry.Value));

    /// <inheritdoc/>
    public override string ToString() =>
        $"[{string.Join(", ", this.Select(entry => FormattableString.Invariant($"{entry.Key} = {entry.Value}")))}]";

    /// <summary>Such a name needs no quoting as a JSON key, a CSV header or part of an instrument's name.</summary>
    internal static bool IsName(ReadOnlySpan<char> name) =>
        name is [>= 'a' and <= 'z', ..] && name.Length <= MaxNameLength && !name.ContainsAnyExcept(NameLetters);

    internal CustomMetrics With(string name, double value)
    {
        if (!IsName(name))
        {
            throw new ArgumentException(
                $"{Wording.Quote(name ?? "")} cannot name a metric; use up to {MaxNameLength} lower-case letters, "
                    + "digits and underscores, starting with a letter, such as papr_db.",
                nameof(name)
            );
        }

        int index = IndexOf(name);
        KeyValuePair<string, double>[] copy = index < 0 ? [.. Entries, default] : [.. Entries];
        copy[index < 0 ? ^1 : index] = new(name, value);
        return copy.Length <= MaxCount
            ? new CustomMetrics(copy)
            : throw new InvalidOperationException($"A frame holds at most {MaxCount} metrics, and {name} is one more.");
    }

    private int IndexOf(string key)
    {
        int index = Count - 1;
        while (index >= 0 && Entries[index].Key != key)
        {
            index--;
        }

        return index;
    }
}
