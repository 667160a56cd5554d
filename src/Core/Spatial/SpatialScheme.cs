namespace GhcLink;

/// <summary>
/// How QAM symbols go on a precoder's beams, and how they come back. A scheme works in codewords, each on a few
/// neighbouring resource elements: subcarriers of one OFDM symbol, or samples of a single carrier. The link does the
/// precoding, the pilots and the estimation. It calls a scheme from several threads at once.
/// </summary>
public abstract class SpatialScheme
{
    /// <summary>The most beams, and so the most layers.</summary>
    public const int MaxBeams = 4;

    private static readonly LayerScheme[] ByRank = [new(1), new(2), new(3), new(4)];

    /// <param name="name">The name shown in results.</param>
    /// <param name="beams">The precoder's columns, 1 to 4.</param>
    /// <param name="elements">
    /// The resource elements of a codeword. It must divide 12, so that no codeword has two precoders.
    /// </param>
    /// <param name="symbols">The QAM symbols in a codeword, at most one for each beam and element.</param>
    protected SpatialScheme(string name, int beams, int elements, int symbols)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Require.Argument(
            elements > 0 && OfdmFormat.BlockSubcarriers % elements == 0,
            "A codeword has 1, 2, 3, 4, 6 or 12 resource elements.",
            nameof(elements)
        );
        Name = name;
        Beams = (int)Require.Within(beams, 1, MaxBeams);
        Elements = elements;
        Symbols = (int)Require.Within(symbols, 1, beams * elements);
    }

    /// <summary>The Alamouti code: two symbols on two beams and two resource elements.</summary>
    public static SpatialScheme Alamouti { get; } = new AlamoutiScheme(isPlain: false);

    /// <summary>The name shown in results.</summary>
    public string Name { get; }

    /// <summary>The precoder's columns.</summary>
    public int Beams { get; }

    /// <summary>The resource elements of a codeword.</summary>
    public int Elements { get; }

    /// <summary>The QAM symbols in a codeword.</summary>
    public int Symbols { get; }

    /// <summary>
    /// Whether <see cref="Detect"/> fills <see cref="Detection.Llrs"/>, as a joint detector does. If not, they follow
    /// from its symbols and their SNRs.
    /// </summary>
    public virtual bool WritesLlrs => false;

    /// <summary>
    /// Spatial multiplexing on 1 to 4 layers, with an unbiased LMMSE detector. Symbol i goes on layer i mod
    /// <paramref name="layers"/>, as in 38.211 section 7.3.1.3.
    /// </summary>
    public static SpatialScheme Layers(int layers) => ByRank[(int)Require.Within(layers, 1, MaxBeams) - 1];

    /// <summary>
    /// Writes the codewords of some symbols to the start of each beam's stream. A beam must have a mean power of 1;
    /// the link then shares its power among them.
    /// </summary>
    public abstract void Encode(ReadOnlyIqSpan symbols, IqBuffer beams);

    /// <summary>Recovers the symbols of a whole number of codewords.</summary>
    public abstract void Detect(BeamSignal signal, Detection result);

    /// <summary>
    /// Writes the SNR that each symbol would have after detection, by which precoders and the MCS are chosen. Each
    /// element of the signal stands for the channel of a whole codeword, and nothing has been received. The default is
    /// the matched-filter bound, which is exact for an orthogonal code.
    /// </summary>
    /// <param name="signal">The channels and the noise.</param>
    /// <param name="snrs">
    /// For a codeword's first symbol a value for each element, then for its second, and so on.
    /// </param>
    public virtual void PredictSnrs(BeamSignal signal, Span<float> snrs)
    {
        Span<float> first = snrs[..signal.Length];
        first.Clear();
        float scale = (float)(Elements / (Symbols * signal.FlooredNoise));
        for (int link = 0; link < signal.ReceiveAntennas * Beams; link++)
        {
            IqSpan gains = signal.Channel(link / Beams, link % Beams);
            for (int i = 0; i < first.Length; i++)
            {
                first[i] += scale * (gains.I[i] * gains.I[i] + gains.Q[i] * gains.Q[i]);
            }
        }

        for (int symbol = 1; symbol < Symbols; symbol++)
        {
            first.CopyTo(snrs[(symbol * first.Length)..]);
        }
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal int SymbolsIn(int elements) => elements / Elements * Symbols;

    /// <summary>The kernels read without bounds checks.</summary>
    private protected void CheckSizes(BeamSignal signal, in Detection result)
    {
        Require.Length(signal.Beams, Beams);
        Require.Length(result.Symbols.Length * Elements, signal.Length * Symbols, "The symbols times the elements");
    }
}
