namespace GhcLink.IO;

/// <summary>Works out what kind of source the user named, and opens it. It never guesses a sample format.</summary>
internal static class IqSources
{
    /// <summary>Every file that reading <paramref name="path"/> may touch, so that none is overwritten.</summary>
    public static IEnumerable<string> Files(string path) =>
        SigMFPaths.Find(path) is SigMFPaths sigmf ? SigMFReader.Files(sigmf) : [path];

    public static IqSource Open(
        string path,
        string name,
        string? format,
        IqContext context
    )
    {
        bool saysWav = SampleFormats.IsWav(format);
        NumberType? given = context.Names.ParseFormat(format, forInput: true);
        if (ZeroMQAddress.IsOne(path))
        {
            return new IqSource(
                new ZeroMQSource(ZeroMQAddress.Parse(path, "--input", sends: false), 2 * (given ?? NumberType.Float32).Bytes, context),
                given ?? NumberType.Float32
            );
        }

        IqSource source = SigMFPaths.Find(path) is SigMFPaths sigmf
            ? SigMFReader.Open(sigmf, context.Warn)
            : OpenPlain(path, name, given, saysWav, context);
        if (given is not null && !given.Stores(source.Type))
        {
            source.Bytes.Dispose();
            throw new InvalidInputException(
                name,
                $"says that it is {source.Type.Datatype}, and {context.Names.InputFormat} says {format}; leave that out, or rename the file"
            );
        }

        return source;
    }

    private static IqSource OpenPlain(
        string path,
        string name,
        NumberType? given,
        bool saysWav,
        IqContext context
    )
    {
        Stream file = StandardStreams.OpenInput(path);
        try
        {
            bool isWav =
                saysWav
                || path.EndsWith(".wav", StringComparison.OrdinalIgnoreCase)
                || (file.CanSeek && WavReader.StartsAsWav(file));
            Stream bytes = file.CanSeek ? file : new StoppableStream(file, context.Stop);
            if (!isWav)
            {
                return new IqSource(
                    bytes,
                    SampleFormats.OfExtension(path)
                        ?? given
                        ?? throw new InvalidInputException(
                            name,
                            $"the name does not give the sample format; add {context.Names.InputFormat} with one of {SampleFormats.Common} or wav"
                        )
                );
            }

            var wav = new WavReader(bytes, name, context.Warn);
            BadInput.ThrowIf(
                wav.Format.Channels % 2 != 0 || wav.Format.Channels > 2 * Require.MaxAntennas,
                name,
                $"has {wav.Format.Channels} channel{(wav.Format.Channels == 1 ? "" : "s")}, and I/Q takes two for each of 1 to 8 streams"
            );
            return new IqSource(wav, wav.Format.Type, wav.Format.Channels / 2, wav.Format.SampleRate);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
