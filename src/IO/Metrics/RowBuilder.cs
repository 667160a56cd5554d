using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// Writes one row of numbers as JSON or CSV, or the CSV header for it. General-purpose writers spend longer on a row
/// than the link spends on its frame.
/// </summary>
internal ref struct RowBuilder(Span<byte> buffer, RowStyle style)
{
    private static readonly long[] PowersOfTen =
    [
        .. Enumerable.Range(0, 19).Select(exponent => (long)System.Numerics.BigInteger.Pow(10, exponent)),
    ];

    private readonly Span<byte> buffer = buffer;
    private int length;

    public void Add(FrameField field, double value) => Add(field.Utf8Name, value, field.Decimals, field.IsBoolean);

    public void Add(ReadOnlySpan<byte> name, double value, int decimals, bool isBoolean)
    {
        if (!Begin(name, double.IsFinite(value)))
        {
            return;
        }

        if (isBoolean)
        {
            Append(value != 0 ? "true"u8 : "false"u8);
        }
        else
        {
            Fixed(value, decimals);
        }
    }

    /// <summary>Its scale is unknown, so it keeps every digit.</summary>
    public void AddCustom(string name, double value)
    {
        Span<byte> letters = stackalloc byte[name.Length];
        Encoding.ASCII.GetBytes(name, letters);
        if (Begin(letters, double.IsFinite(value)))
        {
            Shortest(value);
        }
    }

    /// <summary>In JSON <c>h: [[re, im], ...]</c>; in CSV the columns h0_re, h0_im, ...</summary>
    public void AddChannel(ReadOnlySpan<Complex> channel)
    {
        bool json = style == RowStyle.Json;
        Append(json ? ",\"h\":["u8 : default);
        for (int gain = 0; gain < channel.Length; gain++)
        {
            if (style == RowStyle.CsvHeader)
            {
                Append(",h"u8);
                Digits(gain, 0);
                Append("_re,h"u8);
                Digits(gain, 0);
                Append("_im"u8);
                continue;
            }

            Append(
                !json ? ","u8
                : gain == 0 ? "["u8
                : ",["u8
            );
            Shortest((float)channel[gain].Real);
            Append(","u8);
            Shortest((float)channel[gain].Imaginary);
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
    private bool Begin(scoped ReadOnlySpan<byte> name, bool hasValue)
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

    private void Fixed(double value, int decimals)
    {
        double scaled = Math.Round(value * PowersOfTen[decimals]);
        if (Math.Abs(scaled) < 1e18)
        {
            Digits((long)scaled, decimals);
        }
        else
        {
            Shortest(value);
        }
    }

    /// <summary>
    /// A whole number, with a point before its last <paramref name="decimals"/> digits if there are any.
    /// </summary>
    private void Digits(long value, int decimals)
    {
        if (value < 0)
        {
            buffer[length++] = (byte)'-';
        }

        // 1233 / 4096 is just under log10(2), which gives the count of digits to within one.
        ulong rest = (ulong)Math.Abs(value);
        int digits = (int)(ulong.Log2(rest | 1) + 1) * 1233 >> 12;
        digits = Math.Max(decimals + 1, digits + ((long)rest >= PowersOfTen[digits] ? 1 : 0));
        Span<byte> text = buffer.Slice(length, digits + Math.Min(decimals, 1));
        length += text.Length;
        for (int i = text.Length - 1, point = digits - decimals; i >= 0; i--)
        {
            (ulong tens, ulong digit) = Math.DivRem(rest, 10);
            (text[i], rest) = i == point ? ((byte)'.', rest) : ((byte)('0' + digit), tens);
        }
    }

    private void Shortest<T>(T value)
        where T : System.Numerics.INumberBase<T>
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
