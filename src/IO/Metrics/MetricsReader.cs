using System.Text;

namespace GhcLink.IO;

/// <summary>
/// Reads the rows of a metrics file of any size, in constant memory. A last line that was cut is left out with a
/// warning.
/// </summary>
internal sealed class MetricsReader : IDisposable
{
    private const int MaxLineBytes = 1 << 20;

    private readonly string name;
    private readonly Action<string> warn;
    private readonly Stream stream;
    private readonly RowParser parser = new();
    private readonly byte[] buffer = new byte[MaxLineBytes];
    private int start;
    private int end;
    private bool afterReturn;
    private long? lineNumber = 0;

    public MetricsReader(string path, Action<string> warn)
    {
        name = StandardStreams.InputName(path);
        this.warn = warn;
        stream = StandardStreams.OpenInput(path);
        end = stream.ReadAtLeast(buffer.AsSpan(0, 4), 4, throwOnEndOfStream: false);
        Encoding encoding = UserText.Detect(buffer.AsSpan(0, end), out start);
        if (encoding is not UTF8Encoding)
        {
            stream = Encoding.CreateTranscodingStream(
                new PrefixedStream(buffer.AsSpan(start..end).ToArray(), stream),
                Encoding.GetEncoding(encoding.CodePage),
                Encoding.UTF8
            );
            start = end = 0;
        }
    }

    /// <summary>Null at the end.</summary>
    public MetricsRow? Next()
    {
        while (NextLine(out ReadOnlySpan<byte> line, out bool whole))
        {
            try
            {
                if (parser.Parse(line) is MetricsRow row)
                {
                    return row;
                }
            }
            catch (FormatException) when (!whole && (lineNumber != 1 || line[0] == '{'))
            {
                warn($"{Place()}: is cut short, and is left out");
            }
            catch (FormatException error)
            {
                throw new InvalidInputException(Place(), error.Message, error);
            }
        }

        return null;
    }

    /// <summary>
    /// The row of one frame, from a reader that has read nothing yet. It bisects the file, which a run writes in order.
    /// </summary>
    public MetricsRow? Find(long frame)
    {
        MetricsRow? row = Next();
        if (row?.Frame < frame && stream.CanSeek)
        {
            long low = 0;
            long high = stream.Length;
            long first = stream.Position - (end - start);
            while (high - low > MaxLineBytes)
            {
                long middle = (low + high) / 2;
                (low, high) = RowAfter(middle)?.Frame < frame ? (middle, high) : (low, middle);
            }

            for (row = RowAfter(Math.Max(low, first - 1)); row?.Frame < frame;)
            {
                row = Next();
            }

            // Someone may have sorted the rows another way.
            row = row?.Frame == frame ? row : RowAfter(first - 1);
        }

        while (row is not null && row.Value.Frame != frame)
        {
            row = Next();
        }

        return row;
    }

    public void Dispose() => stream.Dispose();

    private MetricsRow? RowAfter(long position)
    {
        stream.Position = position;
        start = 0;
        end = 0;
        lineNumber = null;
        NextLine(out _, out _);
        return Next();
    }

    private string Place() =>
        lineNumber is null ? $"{name} near byte {stream.Position - (end - start)}" : $"{name} line {lineNumber}";

    /// <summary>Lines end in LF, CRLF or CR.</summary>
    private bool NextLine(out ReadOnlySpan<byte> line, out bool whole)
    {
        int length;
        while ((length = buffer.AsSpan(start..end).IndexOfAny("\r\n"u8)) < 0)
        {
            buffer.AsSpan(start..end).CopyTo(buffer);
            (start, end) = (0, end - start);
            BadInput.ThrowIf(
                end == buffer.Length,
                name,
                $"has a line longer than {MaxLineBytes >> 20} MiB, so this is not a metrics file"
            );
            int read = stream.Read(buffer.AsSpan(end));
            if (read == 0)
            {
                break;
            }

            end += read;
        }

        whole = length >= 0;
        lineNumber += afterReturn && length == 0 && buffer[start] == '\n' ? 0 : 1;
        afterReturn = whole && buffer[start + length] == '\r';
        line = buffer.AsSpan(start, whole ? length : end - start);
        start += line.Length + (whole ? 1 : 0);
        return whole || !line.IsEmpty;
    }
}
