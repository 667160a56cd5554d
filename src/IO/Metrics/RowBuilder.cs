using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace GhcLink.IO;

/// <summary>
/// Writes one row of numbers as JSON or CSV, or the CSV header for it. General-purpose writers spend longer on a row than
/// the link spends on its frame.
/// </summary>
internal ref struct RowBuilder(Span<byte> buffer, RowStyle style)
{
    private readonly Span<byte> buffer = buffer;
    private int length;

    public void Add(ReadOnlySpan<byte> name, long? value)
    {
        if (Begin(name, value is not null))
        {
            Utf8Formatter.TryFormat(value!.Value, buffer[length..], out int written);
            length += written;
        }
    }

    /// <summary>A number rounded to a multiple of 1 / <paramref name="scale"/>, which is a power of ten.</summary>
    public void Add(ReadOnlySpan<byte> name, double? value, long scale)
    {
        if (!Begin(name, value is double number && double.IsFinite(number)))
        {
            return;
        }

        double scaled = Math.Round(value!.Value * scale);
        if (Math.Abs(scaled) >= 1e18)
        {
            Shortest(value.Value);
            return;
        }

        if (scaled < 0)
        {
            buffer[length++] = (byte)'-';
        }

        // Adding the scale gives the fraction its leading zeros, behind a 1 that the point then replaces.
        (long whole, long fraction) = Math.DivRem((long)Math.Abs(scaled), scale);
        Utf8Formatter.TryFormat(whole, buffer[length..], out int wholeDigits);
        Utf8Formatter.TryFormat(fraction + scale, buffer[(length += wholeDigits)..], out int fractionDigits);
        buffer[length] = (byte)'.';
        length += fractionDigits;
    }

    public void Add(ReadOnlySpan<byte> name, bool value)
    {
        if (Begin(name, true))
        {
            Append(value ? "true"u8 : "false"u8);
        }
    }

    /// <summary>In JSON <c>h: [[re, im], ...]</c>; in CSV the columns h0_re, h0_im, ...</summary>
    public void AddChannel(ReadOnlySpan<Complex> channel)
    {
        bool json = style == RowStyle.Json;
        Append(json ? ",\"h\":["u8 : default);
        for (int antenna = 0; antenna < channel.Length; antenna++)
        {
            if (style == RowStyle.CsvHeader)
            {
                Append([.. ",h"u8, (byte)('0' + antenna), .. "_re,h"u8, (byte)('0' + antenna), .. "_im"u8]);
                continue;
            }

            Append(!json ? ","u8 : antenna == 0 ? "["u8 : ",["u8);
            Shortest((float)channel[antenna].Real);
            Append(","u8);
            Shortest((float)channel[antenna].Imaginary);
            Append(json ? "]"u8 : default);
        }

        Append(json ? "]"u8 : default);
    }

    public ReadOnlySpan<byte> End()
    {
        Append(style == RowStyle.Json ? "}\n"u8 : "\n"u8);
        return buffer[..length];
    }

    /// <summary>Writes what comes before a value, and says whether the value should follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Begin(ReadOnlySpan<byte> name, bool hasValue)
    {
        if (style == RowStyle.Json)
        {
            buffer[length] = length == 0 ? (byte)'{' : (byte)',';
            buffer[length + 1] = (byte)'"';
            length += 2;
            Append(name);
            Append("\":"u8);
            if (!hasValue)
            {
                Append("null"u8);
            }

            return hasValue;
        }

        if (length > 0)
        {
            buffer[length++] = (byte)',';
        }

        if (style == RowStyle.CsvHeader)
        {
            Append(name);
            return false;
        }

        return hasValue;
    }

    private void Shortest<T>(T value) where T : System.Numerics.INumberBase<T>
    {
        if (T.IsFinite(value))
        {
            value.TryFormat(buffer[length..], out int written, default, CultureInfo.InvariantCulture);
            length += written;
        }
        else if (style == RowStyle.Json)
        {
            Append("null"u8);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(scoped ReadOnlySpan<byte> text)
    {
        text.CopyTo(buffer[length..]);
        length += text.Length;
    }
}

internal enum RowStyle
{
    Json,
    Csv,
    CsvHeader,
}
