using System.Runtime.InteropServices;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// A WAV file's samples as a link's payload. The header does not cross the link, so the output always plays.
/// </summary>
internal sealed class AudioPayload : IDisposable
{
    private readonly WavReader wav;
    private readonly WholeBlockStream samples;

    public AudioPayload(string path, Action<string> warn)
    {
        string name = StandardStreams.InputName(path);
        Stream file = StandardStreams.OpenInput(path);
        wav = file.DisposeOnError(() => new WavReader(file, name, warn) { Damaged = () => IsDamaged = true });
        samples = new WholeBlockStream(wav, Format.Type, Format.Channels, name, warn + (_ => IsDamaged = true));
    }

    /// <summary>Whether the file has turned out to be truncated.</summary>
    public bool IsDamaged { get; private set; }

    public WavFormat Format => wav.Format;

    public RecordingNotes Notes => wav.Notes;

    /// <summary>It has no more sample bytes than this; null for a pipe.</summary>
    public long? MostBytes => wav.MostBytes;

    public PayloadRoute Route(Func<IByteSink?> output) =>
        new(
            samples,
            (data, crcOk) =>
            {
                if (!crcOk && Format.Type.Kind == NumberKind.Float)
                {
                    Clamp(Format.Type.Bytes == 4 ? MemoryMarshal.Cast<byte, float>(data) : default);
                    Clamp(Format.Type.Bytes == 8 ? MemoryMarshal.Cast<byte, double>(data) : default);
                }

                output()?.Write(data);
            },
            Format.BlockSize
        );

    public void Dispose() => samples.Dispose();

    /// <summary>One wrong bit can make a float NaN or enormous, which players cannot handle.</summary>
    private static void Clamp<T>(Span<T> values)
        where T : System.Numerics.IFloatingPointIeee754<T>
    {
        foreach (ref T value in values)
        {
            value = T.IsNaN(value) ? T.Zero : T.Clamp(value, T.NegativeOne, T.One);
        }
    }
}
