using System.Globalization;

namespace GhcLink.IO;

/// <summary>A number as NumPy, pandas, MATLAB and spreadsheets write it: 1.5, 2j, (1-2j), 1 + 2i or 1-i.</summary>
internal static class ComplexText
{
    /// <summary>Whether a cell is a number with either decimal mark, and so no name.</summary>
    public static bool IsNumber(string cell, out bool isComplex) =>
        TryParse(CsvText.PlainNumber(cell, decimalComma: true), out _, out isComplex)
        && cell is not ("i" or "j" or "I" or "J");

    public static bool TryParse(ReadOnlySpan<char> text, out Complex value, out bool isComplex)
    {
        // Brackets round a real number are a spreadsheet's minus, and must not be dropped.
        text = text is ['(', .., 'i' or 'j', ')'] ? text[1..^1].Trim() : text;
        (double real, double imaginary) = (0, 0);
        isComplex = text is [.., 'i' or 'j' or 'I' or 'J'];
        bool parsed = isComplex ? TryParts(text[..^1], ref real, out imaginary) : TryReal(text, out real);
        value = new Complex(real, imaginary);
        return parsed;
    }

    private static bool TryParts(ReadOnlySpan<char> text, ref double real, out double imaginary)
    {
        int sign = text.LastIndexOfAny('+', '-');
        if (sign > 0 && text[sign - 1] is 'e' or 'E')
        {
            sign = text[..sign].LastIndexOfAny('+', '-');
        }

        ReadOnlySpan<char> first = text[..Math.Max(sign, 0)].TrimEnd(),
            size = text[(sign + 1)..].Trim();
        bool isNegative = sign >= 0 && text[sign] == '-';

        // A format such as %f+%fj writes 1+-2j.
        first = isNegative && first is [_, .., '+'] ? first[..^1] : first;
        imaginary = 1;
        bool parsed = (size.IsEmpty || TryReal(size, out imaginary)) && (first.IsEmpty || TryReal(first, out real));
        imaginary = isNegative ? -imaginary : imaginary;
        return parsed;
    }

    private static bool TryReal(ReadOnlySpan<char> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        value = double.PositiveInfinity;
        return text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase);
    }
}
