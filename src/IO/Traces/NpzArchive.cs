namespace GhcLink.IO;

/// <summary>The zip file of arrays that numpy.savez writes.</summary>
internal static class NpzArchive
{
    /// <summary>The archive's one array, or the one that <paramref name="wanted"/> names.</summary>
    public static (Stream Array, string Place) Open(string path, string? wanted, Action<string> warn)
    {
        var store = RecordingStore.OpenArchive(path, ContainerKind.Zip, IqContext.ForLibrary(warn));
        string[] all = [.. store.Members.Where(name => name.EndsWith(".npy", StringComparison.Ordinal))],
            found = [.. all.Where(name => wanted is null || name == wanted || name == wanted + ".npy")];
        BadInput.ThrowIf(all.Length == 0, path, "holds no NumPy array");
        BadInput.ThrowIf(
            found.Length != 1,
            path,
            $"holds {(wanted is null ? $"{all.Length} arrays" : $"no array {Wording.Quote(wanted)}")}; "
                + $"name one as {path}#NAME, from {TraceFile.List(all.Select(name => name[..^".npy".Length]))}"
        );
        return (store.Open(found[0]).Bytes, store.Place(found[0]));
    }
}
