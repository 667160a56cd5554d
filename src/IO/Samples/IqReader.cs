namespace GhcLink.IO;

/// <summary>
/// Reads I/Q from SigMF, WAV and raw files, in constant memory. Integers come out with a full scale of 1. Real
/// samples, such as those of a mono WAV file, come out as their analytic signal, with the same power.
/// </summary>
public sealed class IqReader : IDisposable
{
    private IqReader(IqInputs inputs) => Inputs = inputs;

    /// <summary>How many streams the file or the collection has, from 1 to 8.</summary>
    public int Streams => Inputs.Streams;

    /// <summary>Samples per second, if the file says.</summary>
    public double? SampleRate => Inputs.SampleRate;

    internal IqInputs Inputs { get; }

    /// <summary>Opens a recording.</summary>
    /// <param name="path">
    /// A WAV or raw file; a SigMF recording by its metadata, data, stem, archive or collection; or - for standard
    /// input.
    /// </param>
    /// <param name="format">
    /// For a file whose name does not say: cf32, cf64, cs16, cs32, cs8, cu8, a SigMF datatype, wav, or audio
    /// for a WAV file whose every channel is a real stream.
    /// </param>
    /// <param name="warn">Told of damage that still leaves samples to read, such as a cut end.</param>
    /// <exception cref="InvalidInputException">
    /// The file is missing, ambiguous or contradictory.
    /// </exception>
    public static IqReader Open(string path, string? format = null, Action<string>? warn = null) =>
        new(new IqInputs([path], format, IqContext.ForLibrary(warn)));

    /// <summary>
    /// Fills the start of each stream of <paramref name="buffer"/> with what has arrived. Returns the count, 0 at the
    /// end.
    /// </summary>
    /// <exception cref="InvalidInputException">A sample is not a finite number.</exception>
    public int Read(IqBuffer buffer)
    {
        Require.Length(buffer.Streams, Streams);
        ArgumentOutOfRangeException.ThrowIfZero(buffer.Length);
        return Inputs.Read(buffer, buffer.Length);
    }

    /// <summary>Closes the file, after reading up to 256 MiB more if a checksum needs that.</summary>
    public void Dispose() => Inputs.Dispose();
}
