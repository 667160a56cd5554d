using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace GhcLink.IO;

/// <summary>
/// Bytes that are written once and then read anywhere. The first are kept in memory, and the rest in a temporary file
/// that goes with the process.
/// </summary>
internal sealed class SpooledBytes(string place)
{
    public const long MaxBytes = 4L << 30;

    private const int BytesInMemory = 16 << 20;

    private readonly MemoryBytes head = new(place);
    private readonly XxHash3 hash = new();
    private SafeFileHandle? rest;

    public long Length { get; private set; }

    public ulong Hash => hash.GetCurrentHashAsUInt64();

    public static void CheckSize(double bytes, string place) =>
        BadInput.ThrowIf(
            bytes > MaxBytes,
            place,
            $"unpacks to more than the limit of {MaxBytes >> 30} GiB; keep fewer snapshots or paths"
        );

    public void Append(ReadOnlySpan<byte> bytes)
    {
        CheckSize(Length + bytes.Length, place);
        hash.Append(bytes);
        int inMemory = InMemory(Length, bytes.Length);
        head.Append(bytes[..inMemory]);
        if (inMemory < bytes.Length)
        {
            RandomAccess.Write(rest ??= CreateTemporary(), bytes[inMemory..], Length + inMemory - BytesInMemory);
        }

        Length += bytes.Length;
    }

    public void Read(long position, Span<byte> buffer)
    {
        int done = InMemory(position, buffer.Length);
        head.Read(position, buffer[..done]);
        while (done < buffer.Length)
        {
            int read = RandomAccess.Read(rest!, buffer[done..], position + done - BytesInMemory);
            done += read > 0 ? read : throw new IOException($"{place}: its temporary copy has become shorter");
        }
    }

    private static int InMemory(long position, int count) => (int)Math.Clamp(BytesInMemory - position, 0, count);

    private static SafeFileHandle CreateTemporary()
    {
        string path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, options: FileOptions.DeleteOnClose);
        }

        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite);
        File.Delete(path);
        return file;
    }
}
