namespace GhcLink.IO;

/// <summary>Works out what kind of source the user named, and opens it. It never guesses a sample format.</summary>
internal static class IqSources
{
    /// <summary>Every file that reading <paramref name="path"/> may touch, so that none is overwritten.</summary>
    public static IEnumerable<string> Files(string path) =>
        Resolve(path, _ => { }).File is var file && IsSigMFOnDisk(file) ? SigMFReader.Files(file) : [file];

    /// <summary>One source, or one for each recording of a collection. Each is opened as it is enumerated.</summary>
    public static IEnumerable<IqSource> Open(string path, string? format, IqContext context)
    {
        NumberType? given = context.Names.ParseFormat(format, forInput: true);
        if (ZeroMQAddress.IsOne(path))
        {
            NumberType type = given ?? NumberType.Float32;
            var address = ZeroMQAddress.Parse(path, "--input", sends: false);
            BadInput.ThrowIf(SampleFormats.IsWav(format), path, "carries bare samples, not WAV");
            return [new IqSource(path, new ZeroMQSource(address, type.SampleBytes, context), type)];
        }

        (string file, string? member) = Resolve(path, context.Warn);
        var disk = new SigMFReader(RecordingStore.Disk, context);
        IEnumerable<IqSource> sources =
            SigMFPaths.Of(file) is SigMFPaths pair ? [disk.Open(pair)]
            : IsSigMFOnDisk(file) ? disk.OpenCollection(file)
            : OpenFile(file, member, given, format, context);
        return sources.Select(source =>
        {
            if ((given is null || given.Stores(source.Type)) && (source.Type.IsReal || !SampleFormats.IsAudio(format)))
            {
                return source;
            }

            source.Bytes.Dispose();
            throw new InvalidInputException(
                source.Name,
                $"says that it is {source.Type.Datatype}, and {context.Names.InputFormat} says {format}; leave that out, or rename the file"
            );
        });
    }

    /// <summary>Whether it is a socket, a pipe, a device or an empty file.</summary>
    public static bool HasNoLength(string path) =>
        path == OutputGuard.Standard
        || ZeroMQAddress.IsOne(path)
        || (File.Exists(path) && new FileInfo(OutputGuard.Resolve(path)) is not { Exists: true, Length: > 0 });

    /// <summary>Whether the name is a raw file's that gives its format, or a SigMF recording's.</summary>
    public static bool NamesItsFormat(string path) =>
        !ZeroMQAddress.IsOne(path)
        && Resolve(path, _ => { }).File is var file
        && (
            SampleFormats.OfExtension(file) is not null
            || IsSigMFOnDisk(file)
            || SigMFPaths.ArchiveEndings.Any(ending => SigMFPaths.HasEnding(file, ending))
        );

    /// <summary>Whether it is a SigMF metadata, data or collection file, rather than an archive.</summary>
    public static bool IsSigMFOnDisk(string file) =>
        SigMFPaths.Of(file) is not null || SigMFPaths.HasEnding(file, SigMFPaths.CollectionEnding);

    /// <summary>A name that is no file may be the stem of a SigMF recording, or ARCHIVE#RECORDING.</summary>
    public static (string File, string? Member) Resolve(string path, Action<string> warn)
    {
        if (path == OutputGuard.Standard || File.Exists(path))
        {
            return (path, null);
        }

        if (path.LastIndexOf('#') is > 0 and int mark && File.Exists(path[..mark]) && !IsSigMFOnDisk(path[..mark]))
        {
            return (path[..mark], path[(mark + 1)..]);
        }

        string[] endings = [SigMFPaths.MetaEnding, .. SigMFPaths.ArchiveEndings, SigMFPaths.CollectionEnding],
            found = [.. endings.Select(ending => path + ending).Where(File.Exists)];
        if (found.Length > 1)
        {
            warn($"{path}: could be {string.Join(" or ", found)}; reading the first");
        }

        return (found.FirstOrDefault() ?? path, null);
    }

    private static IEnumerable<IqSource> OpenFile(
        string path,
        string? member,
        NumberType? given,
        string? format,
        IqContext context
    )
    {
        string name = StandardStreams.InputName(path);
        Stream file = StandardStreams.OpenInput(path);
        return file.DisposeOnError<IEnumerable<IqSource>>(() =>
        {
            Container? container = file.CanSeek ? Container.Of(Head(file)) : null;
            if (container is { Kind: not (ContainerKind.Wav or ContainerKind.Foreign) })
            {
                file.Dispose();
                var archive = RecordingStore.OpenArchive(path, container.Kind, context);
                return new SigMFReader(archive, context).OpenArchive(path, member);
            }

            BadInput.ThrowIf(member is not null, name, "is not an archive, so # cannot name a recording in it");
            Stream bytes = file.CanSeek ? file : new StoppableStream(file, context.Stop);
            return container?.Kind == ContainerKind.Foreign ? throw container.Refusal(name)
                : container is not null || SampleFormats.IsWav(format) || SigMFPaths.HasEnding(path, ".wav")
                    ? [OpenWav(bytes, name, SampleFormats.IsAudio(format) || given?.IsReal == true, context)]
                : [OpenRaw(bytes, path, given, context)];
        });
    }

    /// <summary>Reads the start of a file, and rewinds it.</summary>
    public static byte[] Head(Stream file)
    {
        byte[] head = file.ReadUpTo(Container.HeadLength);
        file.Position = 0;
        return head;
    }

    private static IqSource OpenRaw(Stream bytes, string path, NumberType? given, IqContext context)
    {
        string name = StandardStreams.InputName(path);
        BadInput.ThrowIf(
            Container.IsNamedAsOne(path),
            name,
            $"is named as a {Path.GetExtension(path)} file, but is no SigMF archive in an ordinary file; it is damaged or not supported. If it is bare samples, rename it"
        );
        NumberType type = SampleFormats.OfExtension(path)
            ?? given
            ?? throw new InvalidInputException(
                name,
                $"the name does not give the sample format; add {context.Names.InputFormat} with one of {SampleFormats.Common} or wav"
            );
        return new IqSource(name, bytes.CanSeek ? bytes : Container.RefuseInPipe(bytes, name), type)
        {
            // A device such as /dev/zero can seek, and gives its length as 0.
            MostSamples = bytes is { CanSeek: true, Length: > 0 } ? bytes.Length / type.SampleBytes : null,
        };
    }

    private static IqSource OpenWav(Stream bytes, string name, bool saysReal, IqContext context)
    {
        var wav = new WavReader(bytes, name, context.Warn) { Damaged = context.Losses.AddDamage };
        int channels = wav.Format.Channels;
        NumberType type = wav.Format.Type with { IsReal = saysReal || channels == 1 };
        BadInput.ThrowIf(
            channels % type.NumbersPerSample != 0 || channels > type.NumbersPerSample * Require.MaxAntennas,
            name,
            $"has {channels} channels; I/Q takes two for each of 1 to 8 streams, and the format audio takes one"
        );
        return new IqSource(name, wav, type, channels / type.NumbersPerSample)
        {
            SampleRate = wav.Format.SampleRate,
            MostSamples = wav.MostBytes / wav.Format.BlockSize,
            Notes = wav.Notes,
        };
    }
}
