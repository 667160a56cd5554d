using System.IO.Hashing;
using System.Security.Cryptography;

namespace GhcLink.IO;

/// <summary>Compares a file with its checksum, even if its reader does not want all of it.</summary>
internal sealed class VerifiedStream(
    SizedStream file,
    (string File, string Checksum) names,
    Action<ReadOnlySpan<byte>> append,
    Func<bool> matches,
    IqContext context
) : ReadOnlyStream(file.Bytes)
{
    /// <summary>On closing, up to this much is read to complete the checksum. That takes under a second.</summary>
    private const long MaxBytesToFinish = 256 << 20;

    private readonly Stream data = file.Bytes;
    private long left = file.Length;
    private bool isChecked;

    public static Stream Sha512(SizedStream file, string expected, string name, IqContext context)
    {
        var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        bool Matches() =>
            Convert.ToHexString(hash.GetHashAndReset()).Equals(expected.Trim(), StringComparison.OrdinalIgnoreCase);
        return new VerifiedStream(file, (name, "the core:sha512 of its metadata"), hash.AppendData, Matches, context);
    }

    public static Stream Crc32(SizedStream file, uint expected, string name, IqContext context)
    {
        var hash = new Crc32();
        bool Matches() => hash.GetCurrentHashAsUInt32() == expected;
        return new VerifiedStream(file, (name, "the archive's CRC-32"), hash.Append, Matches, context);
    }

    public override int Read(Span<byte> buffer)
    {
        // A read that throws leaves nothing to check.
        bool wasChecked = isChecked;
        isChecked = true;
        int read = data.Read(buffer);
        append(buffer[..read]);
        left -= read;
        isChecked = wasChecked || (read == 0 && !buffer.IsEmpty);
        if (isChecked && !wasChecked && !matches())
        {
            context.WarnOfDamage(
                $"{names.File}: does not match {names.Checksum}, so it is truncated or has been changed"
            );
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        try
        {
            if (disposing && !isChecked && !context.Stop.IsCancellationRequested)
            {
                Finish();
            }
        }
        finally
        {
            isChecked = true;
            base.Dispose(disposing);
        }
    }

    private void Finish()
    {
        if (left <= MaxBytesToFinish)
        {
            this.Skip(long.MaxValue);
        }
        else
        {
            context.Warn($"{names.File}: was read only in part, so it was not compared with {names.Checksum}");
        }
    }
}
