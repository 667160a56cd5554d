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
    private readonly Losses losses;
    private readonly CancellationToken stop;
    private readonly HashSet<int> warned = [];
    private long position;

    /// <summary>
    /// After a stop, warnings about files are suppressed, since a stop looks like a truncated file. Sockets still warn,
    /// since samples that they leave unread are lost.
    /// </summary>
    public IqInputs(IReadOnlyList<string> paths, string? format, IqContext context)
    {
        BadInput.ThrowIf(
            paths.Count(path => path == OutputGuard.Standard) > 1,
            "--input",
            "standard input can be only one of the sources"
        );
        stop = context.Stop;
        losses = context.Losses;
        warn = message => (stop.IsCancellationRequested ? null : context.Warn)?.Invoke(message);
        try
        {
            foreach (string path in paths)
            {
                IqContext own = ZeroMQAddress.IsOne(path) ? context : context with { Warn = warn };
                foreach (IqSource source in IqSources.Open(path, format, own))
                {
                    inputs.Add(new SampleDecoder(source, own));
                }
            }

            if (inputs.Count > 1)
            {
                AskAhead();
            }

            ended = new bool[inputs.Count];
            Streams = inputs.Sum(input => input.Streams);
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

    /// <summary>One source that is open already.</summary>
    public IqInputs(IqSource source, IqContext context)
    {
        inputs.Add(new SampleDecoder(source, context));
        ended = new bool[1];
        warn = context.Warn;
        stop = context.Stop;
        losses = context.Losses;
        Streams = source.Streams;
        SampleRate = source.SampleRate;
    }

    public int Streams { get; }

    public double? SampleRate { get; }

    private IEnumerable<IqSource> Sources => inputs.Select(input => input.Source);

    /// <summary>
    /// The layout of an output that has one sample for each input sample, and keeps the inputs' metadata.
    /// </summary>
    public IqLayout Layout(int streams, string? format) =>
        new(streams, SampleRate, format)
        {
            Notes = RecordingNotes.Merge([.. Sources.Select(source => (source.Name, source.Notes))]),
            RealInput = Sources.All(source => source.Type.IsReal)
                ? Sources.MaxBy(source => source.Type.Bytes)!.Type
                : null,
            RateIsRecorded = SampleRate is not null,
            MostSamples = Sources.All(source => source.MostSamples is not null)
                ? Sources.Max(source => source.MostSamples)
                : null,
        };

    public void Dispose() => inputs.ForEach(input => input.Dispose());

    /// <inheritdoc cref="ZeroMQSource.AskAhead"/>
    public void AskAhead() => inputs.ForEach(input => input.Source.Socket?.AskAhead());

    /// <summary>
    /// How many samples every open source has delivered. It waits only while one has nothing, since a radio in lock
    /// step sends no more until these have been passed on. 0 once all have ended.
    /// </summary>
    public int WaitForSamples(int most)
    {
        int count = most;
        for (int i = 0; i < inputs.Count; i++)
        {
            int ready = ended[i] ? 0 : inputs[i].WaitForSamples(most);
            if (ready == 0 && !ended[i] && stop.IsCancellationRequested)
            {
                // A stop interrupted this source, so it must not be padded with zeros.
                return 0;
            }

            ended[i] = ready == 0;
            count = ended[i] ? count : Math.Min(count, ready);
        }

        return ended.Contains(false) ? count : 0;
    }

    /// <summary>Takes what <see cref="WaitForSamples"/> finds.</summary>
    public int Read(IqBuffer buffer, int most)
    {
        int count = WaitForSamples(most);
        for (int i = 0, stream = 0; count > 0 && i < inputs.Count; stream += inputs[i++].Streams)
        {
            if (ended[i])
            {
                GiveSilence(i, buffer, stream, count);
            }
            else
            {
                inputs[i].Take(buffer, stream, count);
            }
        }

        position += count;
        return count;
    }

    private void GiveSilence(int input, IqBuffer buffer, int firstStream, int count)
    {
        for (int k = 0; k < inputs[input].Streams; k++)
        {
            buffer[firstStream + k][..count].Clear();
        }

        if (warned.Add(input))
        {
            string name = inputs[input].Source.Name;
            losses.AddDamage();
            warn($"{name}: ends after {position} samples, before another input; it goes on as zeros");
        }
    }
}
