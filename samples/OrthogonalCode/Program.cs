using System.Numerics;
using GhcLink;
using GhcLink.Pipeline;

// The rate-3/4 orthogonal code on four antennas: uncoded on a single carrier, and then coded on OFDM with pilots.
var flat = new LinkSettings
{
    CustomScheme = new OrthogonalCode(),
    Codebook = "none",
    Fading = FadingKind.Block,
    FrameSymbols = 64,
    Qam = 4,
    SnrDb = 10,
};
LinkStatus uncoded = await new Link(flat, new RunOptions { Frames = 50_000 }).RunAsync();
Console.WriteLine($"QPSK at 10 dB: BER {uncoded.Ber.Ber:E3}");

var slots = new LinkSettings
{
    CustomScheme = new OrthogonalCode(),
    Codebook = "none",
    Waveform = Waveform.Ofdm,
    ResourceBlocks = 6,
    Csi = CsiMode.Pilots,
    Mcs = LinkSettings.AutoMcs,
    SnrDb = 10,
};
LinkStatus coded = await new Link(slots, new RunOptions { Frames = 2000 }).RunAsync();
Console.WriteLine($"OFDM at 10 dB: {coded.Blocks!.SpectralEfficiency:F2} bits for each resource element");

/// <summary>
/// Three symbols on four beams and four resource elements. The columns are orthogonal, so each symbol is found alone,
/// and the SNR that the base class predicts is exact.
/// </summary>
internal sealed class OrthogonalCode() : SpatialScheme("rate-3/4 code", beams: 4, elements: 4, symbols: 3)
{
    /// <summary>A beam is silent in one element of four, and makes up for it in the others.</summary>
    private static readonly double Boost = Math.Sqrt(4.0 / 3);

    /// <summary>Where each symbol goes, with which sign, and whether it is conjugated.</summary>
    private static readonly (int Element, int Beam, int Sign, bool Conjugated)[][] Places =
    [
        [(0, 0, 1, false), (1, 1, 1, true), (2, 2, 1, true), (3, 3, 1, false)],
        [(0, 1, 1, false), (1, 0, -1, true), (2, 3, -1, false), (3, 2, 1, true)],
        [(0, 2, 1, false), (1, 3, 1, false), (2, 0, -1, true), (3, 1, -1, true)],
    ];

    public override void Encode(ReadOnlyIqSpan symbols, IqBuffer beams)
    {
        for (int beam = 0; beam < Beams; beam++)
        {
            beams[beam][..(symbols.Length / 3 * 4)].Clear();
        }

        for (int n = 0; n < symbols.Length; n++)
        {
            foreach ((int element, int beam, int sign, bool conjugated) in Places[n % 3])
            {
                IqSpan samples = beams[beam];
                samples[n / 3 * 4 + element] = sign * Boost * (conjugated ? Complex.Conjugate(symbols[n]) : symbols[n]);
            }
        }
    }

    public override void Detect(BeamSignal signal, Detection result)
    {
        IqSpan symbols = result.Symbols;
        for (int n = 0; n < symbols.Length; n++)
        {
            Complex sum = 0;
            double gain = 1e-30;
            for (int antenna = 0; antenna < signal.ReceiveAntennas; antenna++)
            {
                foreach ((int element, int beam, int sign, bool conjugated) in Places[n % 3])
                {
                    Complex channel = sign * Boost * signal.Channel(antenna, beam)[n / 3 * 4 + element],
                        matched = Complex.Conjugate(channel) * signal.Received(antenna)[n / 3 * 4 + element];
                    sum += conjugated ? Complex.Conjugate(matched) : matched;
                    gain += channel.Real * channel.Real + channel.Imaginary * channel.Imaginary;
                }
            }

            symbols[n] = sum / gain;
            result.Snrs[n] = (float)(gain / (signal.NoiseVariance + 1e-12));
        }
    }
}
