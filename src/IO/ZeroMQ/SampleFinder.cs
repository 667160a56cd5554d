using System.Text.Unicode;

namespace GhcLink.IO;

/// <summary>
/// Tells the samples in a message from its key, labels and tag header. Nothing on the wire marks a part as one or the
/// other, so a choice that could be wrong is reported. The connections of one input share it.
/// </summary>
internal sealed class SampleFinder(ZeroMQAddress address, int sampleBytes, SocketReport report)
{
    /// <summary>A first part no longer than this is more likely a number or a UUID than samples.</summary>
    private const int LongestBinaryKey = 16;

    /// <summary>Text longer than this, if it can be samples, is more likely those than a key.</summary>
    private const int LongestDoubtfulKey = 32;

    public const int ComplexFloatBytes = 8;

    private readonly bool subscribes = address.Kind == SocketKind.Sub;
    private byte[]? firstKey;

    /// <summary>Fills <paramref name="parts"/> with pieces that join up to whole samples; returns their size.</summary>
    /// <exception cref="InvalidInputException">A tag header is damaged.</exception>
    public int Find(ZmtpMessage message, StreamOffsets offsets, List<ReadOnlyMemory<byte>> parts)
    {
        parts.Clear();
        int delimiters = address.Kind == SocketKind.Req && message[0].IsEmpty ? 1 : 0;
        for (int i = delimiters; i < message.Count; i++)
        {
            parts.Add(message[i]);
        }

        if (!TakeKey(parts, out ReadOnlySpan<byte> key) || parts.Count == 0)
        {
            return 0;
        }

        RemoveLabels(parts);
        ReadOnlySpan<byte> header = parts[0].Span[..HeaderLength(parts[0].Span)];
        parts[0] = parts[0][header.Length..];
        int bytes = Length(parts);
        NoteShortParts(parts, bytes);
        if (bytes >= sampleBytes && !IsOfThisStream(key, bytes / sampleBytes))
        {
            return 0;
        }

        if (!header.IsEmpty)
        {
            offsets.Advance(GnuRadioTags.StreamOffset(header), bytes);
        }

        if (GnuRadioTags.HoldsTags(header))
        {
            report.Warn("GNU Radio's tags are left out; only the samples are used");
        }

        return bytes % sampleBytes == 0 ? bytes : TrimToWholeSamples(parts);
    }

    private static int Length(List<ReadOnlyMemory<byte>> parts) => parts.Sum(part => part.Length);

    private static bool IsJsonObject(ReadOnlySpan<byte> part) =>
        part.Trim(" \t\r\n"u8) is [(byte)'{', .. var members, (byte)'}'] && members.IndexOf("\":"u8) >= 0;

    /// <summary>Removes the key, if there is one. False if the user chose another.</summary>
    private bool TakeKey(List<ReadOnlyMemory<byte>> parts, out ReadOnlySpan<byte> key)
    {
        key = default;
        if (!address.Key.IsEmpty && !parts[0].Span.SequenceEqual(address.Key.Span))
        {
            // A publisher filters by prefix, so longer keys arrive too. They are other streams.
            if (parts is [{ IsEmpty: false }])
            {
                report.MaybeLost("messages whose key is not a part of its own are left out");
            }

            return false;
        }

        if (!address.Key.IsEmpty || (parts.Count > 1 && StartsWithKey(parts)))
        {
            key = parts[0].Span;
            parts.RemoveAt(0);
        }

        return true;
    }

    private bool StartsWithKey(List<ReadOnlyMemory<byte>> parts)
    {
        ReadOnlySpan<byte> first = parts[0].Span;
        bool isLabel = IsLabel(first),
            isText = isLabel || (first.Length <= LongestDoubtfulKey && IsText(first));
        if (first.IsEmpty || (isLabel && subscribes))
        {
            return true;
        }

        if (!isText && (first.Length > ZeroMQAddress.MaxKeyBytes || HeaderLength(first) > 0))
        {
            return false;
        }

        int restBytes = Length(parts) - first.Length - HeaderLength(parts[1].Span);
        bool isKey =
            isText
            || (subscribes && first.Length <= LongestBinaryKey)
            || (first.Length % sampleBytes != 0 && restBytes % sampleBytes == 0);
        if (isKey)
        {
            LeaveOut(first, $"the first part, {ZeroMQAddress.Spell(first)}, is taken for a key and left out", "key");
        }
        else if (subscribes || first.Length <= LongestBinaryKey)
        {
            report.Warn($"a first part of {first.Length} bytes is taken for samples, though it may be a key", "doubt");
        }

        return isKey;
    }

    /// <summary>The last part that remains is samples, whatever it looks like.</summary>
    private void RemoveLabels(List<ReadOnlyMemory<byte>> parts)
    {
        for (int i = 0; i < parts.Count && parts.Count > 1; i++)
        {
            ReadOnlySpan<byte> part = parts[i].Span;
            if (IsLabel(part))
            {
                LeaveOut(part, $"parts that are text, such as {ZeroMQAddress.Spell(part)}, are left out", "text");
                parts.RemoveAt(i--);
            }
            else if (IsText(part))
            {
                report.Warn($"a part of {part.Length} bytes is taken for samples, though it may be text", "doubt");
            }
        }
    }

    private void NoteShortParts(List<ReadOnlyMemory<byte>> parts, int bytes)
    {
        if (
            bytes % sampleBytes == 0
            && parts.Find(part => part.Length is > 0 and <= LongestBinaryKey) is { IsEmpty: false } brief
            && parts.Exists(part => part.Length > LongestBinaryKey)
        )
        {
            report.Warn(
                $"a part of {brief.Length} bytes is taken for samples, though it may be a counter or a time",
                "doubt"
            );
        }
    }

    /// <summary>If the part could have been samples, the summary must not say that none were lost.</summary>
    private void LeaveOut(ReadOnlySpan<byte> part, string warning, string cause)
    {
        if (part.Length % sampleBytes == 0 && !IsJsonObject(part))
        {
            report.MaybeLost(warning, cause);
        }
        else
        {
            report.Warn(warning, cause);
        }
    }

    /// <summary>A subscriber keeps to the first key with samples. Other sockets have no way to choose.</summary>
    private bool IsOfThisStream(ReadOnlySpan<byte> key, int samples)
    {
        if (firstKey is null)
        {
            Interlocked.CompareExchange(ref firstKey, key.ToArray(), null);
        }

        if (key.SequenceEqual(firstKey))
        {
            return true;
        }

        string both = $"there are several keys, such as {ZeroMQAddress.Spell(firstKey)} and {ZeroMQAddress.Spell(key)}";
        if (subscribes)
        {
            report.Lost(samples, $"{both}; only the first is read. Choose one with ?key=NAME", "keys");
        }
        else
        {
            report.Warn($"{both}; their samples are joined as they arrive", "keys");
        }

        return !subscribes;
    }

    private int TrimToWholeSamples(List<ReadOnlyMemory<byte>> parts)
    {
        for (int i = 0; i < parts.Count; i++)
        {
            int extra = parts[i].Length % sampleBytes;
            parts[i] = parts[i][..^extra];
            report.Lost(
                Math.Sign(extra),
                $"a message ends {extra} of {sampleBytes} bytes into a sample, which is left out; is the format right?",
                "part of a sample"
            );
        }

        return Length(parts);
    }

    /// <summary>Text that samples would not spell. Small integers often do, and floats only if all are alike.</summary>
    private bool IsLabel(ReadOnlySpan<byte> part) =>
        IsText(part)
        && (
            part.Length % sampleBytes != 0
            || IsJsonObject(part)
            || (
                sampleBytes >= ComplexFloatBytes
                && (part.Length == sampleBytes || !part.StartsWith(part[sampleBytes..]))
            )
        );

    /// <summary>A long run of small integers is samples, whatever it spells.</summary>
    private bool IsText(ReadOnlySpan<byte> part) =>
        (part.Length <= ZeroMQAddress.MaxKeyBytes || sampleBytes >= ComplexFloatBytes)
        && !part.IsEmpty
        && !part.ContainsAnyInRange((byte)0, (byte)'\b')
        && !part.ContainsAnyInRange((byte)('\r' + 1), (byte)(' ' - 1))
        && Utf8.IsValid(part);

    private int HeaderLength(ReadOnlySpan<byte> part) => GnuRadioTags.HeaderLength(part, address.Endpoint);
}
