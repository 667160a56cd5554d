using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>The start of a .npy file, as numpy.lib.format lays it out in versions 1.0 to 3.0.</summary>
/// <param name="Type">An element: complex, or one real number. An integer stands for itself.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="IsFortran">Whether the first index varies fastest, and not the last.</param>
internal sealed partial record NpyHeader(NumberType Type, long[] Shape, bool IsFortran)
{
    /// <summary>Only a structured array's header comes near this.</summary>
    private const int MaxBytes = 1 << 20;

    private const string Allowed = "save a plain array of numbers, such as complex64 or float32";

    /// <summary>As Python prints it.</summary>
    public string ShapeText => $"({string.Join(", ", Shape)}{(Shape.Length == 1 ? "," : "")})";

    /// <summary>The size of the elements. In a double, a damaged shape cannot overflow.</summary>
    public double DataBytes => Shape.Aggregate((double)Type.SampleBytes, (product, axis) => product * axis);

    public static bool IsOne(ReadOnlySpan<byte> head) => head is [0x93, .. var rest] && rest.StartsWith("NUMPY"u8);

    /// <summary>Leaves the stream at the first element.</summary>
    public static NpyHeader Read(Stream file, string place)
    {
        string text = ReadText(file, place);
        Match type = Descr().Match(text),
            order = Order().Match(text),
            shape = Lengths().Match(text);
        BadInput.ThrowIf(
            !type.Success || !order.Success || !shape.Success,
            place,
            $"has a damaged header, {Wording.Quote(text.Trim())}; it must give descr, fortran_order and shape"
        );
        return new NpyHeader(
            ParseType(type.Groups[1].Value, place),
            [.. shape.Groups[1].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture))],
            order.Groups[1].Value == "True"
        );
    }

    private static string ReadText(Stream file, string place)
    {
        byte[] Next(int count) =>
            file.ReadUpTo(count) is var bytes && bytes.Length == count
                ? bytes
                : throw new InvalidInputException(place, "is cut short: it ends before its NumPy header does");

        byte[] start = Next(8);
        BadInput.ThrowIf(
            !IsOne(start),
            place,
            "does not start as a NumPy file; write it with numpy.save, or name it .cf32 if tofile() wrote complex64"
        );
        BadInput.ThrowIf(
            start is not [.., >= 1 and <= 3, 0],
            place,
            $"has the .npy format version {start[6]}.{start[7]}; 1.0, 2.0 and 3.0 can be read"
        );
        uint length =
            start[6] == 1
                ? BinaryPrimitives.ReadUInt16LittleEndian(Next(2))
                : BinaryPrimitives.ReadUInt32LittleEndian(Next(4));
        BadInput.ThrowIf(length > MaxBytes, place, $"has a header of {length} bytes, so it is damaged; {Allowed}");

        // Version 3.0 has UTF-8, but only in the names of a structured array's fields.
        return Encoding.Latin1.GetString(Next((int)length));
    }

    private static NumberType ParseType(string descr, string place)
    {
        string code = descr.TrimStart('<', '>', '|', '=');
        NumberType Real(NumberKind kind) => new(kind, code[1] - '0') { IsReal = true, FullScale = 1, Zero = 0 };
        NumberType type = code switch
        {
            "c8" or "c16" => new(NumberKind.Float, code == "c8" ? 4 : 8),
            "f2" or "f4" or "f8" => Real(NumberKind.Float),
            "i1" or "i2" or "i4" or "i8" => Real(NumberKind.Signed),
            "b1" or "u1" or "u2" or "u4" or "u8" => Real(NumberKind.Unsigned),
            "f12" or "f16" or "c24" or "c32" => throw new InvalidInputException(
                place,
                $"holds long doubles, whose layout depends on the machine that saved them; {Allowed}"
            ),
            "" => throw new InvalidInputException(place, $"is a structured array, which has fields; {Allowed}"),
            ['O', ..] => throw new InvalidInputException(place, $"is an array of pickled Python objects; {Allowed}"),
            _ => throw new InvalidInputException(place, $"has the dtype {Wording.Quote(descr)}; {Allowed}"),
        };
        return type with { BigEndian = descr[0] == '>' };
    }

    /// <summary>A structured array has a list here, and the group stays empty.</summary>
    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([^'"]+)['"]|\[)""")]
    private static partial Regex Descr();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    /// <summary>Python 2 put an L after a long number.</summary>
    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?:([0-9]{1,18})L?\s*(?:,\s*|(?=\))))*\)""")]
    private static partial Regex Lengths();
}
