using System.Runtime.InteropServices;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// A WAV file's samples as a link's payload. The header does not cross the link, so the output always plays.
/// </summary>
internal sealed class AudioPayload : IDisposable
{
    private readonly WholeBlockStream samples;

    public AudioPayload(string path, Action<string> warn)
    {
        string name = StandardStreams.InputName(path);
        Stream file = StandardStreams.OpenInput(path);
        try
        {
            var wav = new WavReader(file, name, warn);
            samples = new WholeBlockStream(wav, wav.Format.Type, wav.Format.Channels, name, warn);
            (Format, Notes, MostBytes) = (wav.Format, wav.Notes, wav.MostBytes);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public WavFormat Format { get; }

    public RecordingNotes Notes { get; }

    /// <summary>It has no more sample bytes than this; null for a pipe.</summary>
    public long? MostBytes { get; }

    public PayloadRoute Route(Func<IByteSink?> output) =>
        new(
            samples,
            (data, crcOk) =>
            {
                if (!crcOk && Format.Type.Kind == NumberKind.Float)
                {
                    Tame(Format.Type.Bytes == 4 ? MemoryMarshal.Cast<byte, float>(data) : default);
                    Tame(Format.Type.Bytes == 8 ? MemoryMarshal.Cast<byte, double>(data) : default);
                }

                output()?.Write(data);
            },
            Format.BlockSize
        );

    public void Dispose() => samples.Dispose();

    /// <summary>One wrong bit can make a float NaN or enormous, which players choke on.</summary>
    private static void Tame<T>(Span<T> values)
        where T : System.Numerics.IFloatingPointIeee754<T>
    {
        foreach (ref T value in values)
        {
            value = T.IsNaN(value) ? T.Zero : T.Clamp(value, T.NegativeOne, T.One);
        }
    }
}
