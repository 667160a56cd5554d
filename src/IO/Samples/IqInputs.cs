using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// Several sources read in step, as the streams of one buffer. One that ends early goes on as silence.
/// </summary>
internal sealed class IqInputs
{
    private readonly IReadOnlyList<(string Name, IqReader Reader)> inputs;
    private readonly bool[] ended;
    private readonly Action<string> warn;
    private readonly HashSet<int> warned = [];
    private long position;

    public IqInputs(IReadOnlyList<(string Name, IqReader Reader)> inputs, Action<string> warn)
    {
        (this.inputs, this.warn, ended) = (inputs, warn, new bool[inputs.Count]);
        Streams = inputs.Sum(input => input.Reader.Streams);
        BadInput.ThrowIf(
            Streams > Require.MaxAntennas,
            "--input",
            $"the inputs hold {Streams} streams, and the limit is {Require.MaxAntennas}"
        );
        var rates = inputs
            .Where(input => input.Reader.SampleRate is not null)
            .DistinctBy(input => input.Reader.SampleRate)
            .ToList();
        BadInput.ThrowIf(
            rates.Count > 1,
            "--input",
            "the sample rates differ: "
                + string.Join(", ", rates.Select(input => Invariant($"{input.Name} has {input.Reader.SampleRate}")))
        );
        SampleRate = rates is [var only] ? only.Reader.SampleRate : null;
    }

    public int Streams { get; }

    public double? SampleRate { get; }

    public double? Frequency => inputs[0].Reader.Frequency;

    /// <summary>
    /// Takes what the first open source has ready, and as much from each of the others. 0 once all have ended.
    /// </summary>
    public int Read(IqBuffer buffer, int most)
    {
        int count = 0;
        Span<int> got = stackalloc int[inputs.Count];
        for (int i = 0, stream = 0; i < inputs.Count; stream += inputs[i++].Reader.Streams)
        {
            for (bool leads = count == 0; !ended[i] && (leads ? got[i] == 0 : got[i] < count);)
            {
                int read = inputs[i].Reader.Read(buffer, stream, got[i], leads ? most : count - got[i]);
                got[i] += read;
                ended[i] = read == 0;
            }

            count = Math.Max(count, got[i]);
        }

        for (int i = 0, stream = 0; i < inputs.Count; stream += inputs[i++].Reader.Streams)
        {
            for (int k = 0; got[i] < count && k < inputs[i].Reader.Streams; k++)
            {
                buffer[stream + k][got[i]..count].Clear();
            }

            if (got[i] < count && warned.Add(i))
            {
                warn(
                    $"{inputs[i].Name}: ends after {position + got[i]} samples, before another input; it goes on as zeros"
                );
            }
        }

        position += count;
        return count;
    }
}
