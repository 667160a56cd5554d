using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// Several sources read in step, as the streams of one buffer. One that ends early goes on as silence.
/// </summary>
internal sealed class IqInputs : IDisposable
{
    private readonly List<SampleDecoder> inputs = [];
    private readonly bool[] ended;
    private readonly Action<string> warn;
    private readonly HashSet<int> warned = [];
    private long position;

    /// <summary>A stop looks like the end of the input, and what it cuts short is no damage to warn of.</summary>
    public IqInputs(IReadOnlyList<string> paths, string? format, IqContext context)
    {
        warn = message => (context.Stop.IsCancellationRequested ? null : context.Warn)?.Invoke(message);
        try
        {
            foreach (
                IqSource source in paths.SelectMany(path => IqSources.Open(path, format, context with { Warn = warn }))
            )
            {
                inputs.Add(new SampleDecoder(source, warn));
            }

            (ended, Streams) = (new bool[inputs.Count], inputs.Sum(input => input.Streams));
            string place = string.Join(", ", paths.Select(StandardStreams.InputName));
            BadInput.ThrowIf(
                Streams > Require.MaxAntennas,
                place,
                $"{Streams} streams are too many; the limit is {Require.MaxAntennas}"
            );
            IqSource[] rates =
            [
                .. Sources.Where(source => source.SampleRate is not null).DistinctBy(source => source.SampleRate),
            ];
            BadInput.ThrowIf(
                rates.Length > 1,
                place,
                "the sample rates differ: "
                    + string.Join(", ", rates.Select(source => Invariant($"{source.Name} has {source.SampleRate}")))
            );
            SampleRate = rates is [var only] ? only.SampleRate : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Streams { get; }

    public double? SampleRate { get; }

    private IEnumerable<IqSource> Sources => inputs.Select(input => input.Source);

    /// <summary>
    /// That of an output which has a sample for each of these, and keeps what they say about themselves.
    /// </summary>
    public IqLayout Layout(int streams, string? format) =>
        new(streams, SampleRate, format)
        {
            Notes = RecordingNotes.Merge([.. Sources.Select(source => (source.Name, source.Notes))]),
            RateIsRecorded = SampleRate is not null,
            MostSamples = Sources.All(source => source.MostSamples is not null)
                ? Sources.Max(source => source.MostSamples)
                : null,
        };

    public void Dispose() => inputs.ForEach(input => input.Dispose());

    /// <summary>
    /// Takes what the first open source has ready, and as much from each of the others. 0 once all have ended.
    /// </summary>
    public int Read(IqBuffer buffer, int most)
    {
        int count = 0;
        Span<int> got = stackalloc int[inputs.Count];
        for (int i = 0, stream = 0; i < inputs.Count; stream += inputs[i++].Streams)
        {
            for (bool leads = count == 0; !ended[i] && (leads ? got[i] == 0 : got[i] < count);)
            {
                int read = inputs[i].Read(buffer, stream, got[i], leads ? most : count - got[i]);
                got[i] += read;
                ended[i] = read == 0;
            }

            count = Math.Max(count, got[i]);
        }

        for (int i = 0, stream = 0; i < inputs.Count; stream += inputs[i++].Streams)
        {
            for (int k = 0; got[i] < count && k < inputs[i].Streams; k++)
            {
                buffer[stream + k][got[i]..count].Clear();
            }

            if (got[i] < count && warned.Add(i))
            {
                warn(
                    $"{inputs[i].Source.Name}: ends after {position + got[i]} samples, before another input; it goes on as zeros"
                );
            }
        }

        position += count;
        return count;
    }
}
