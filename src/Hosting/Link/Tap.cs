namespace GhcLink.Hosting;

internal enum TapPoint
{
    Tx,
    Rx,
    Symbols,
    Llr,
    PayloadLlr,
}

/// <summary>Records one point of a link: <c>tx|rx|symbols|llr|payload-llr=TARGET</c>.</summary>
internal sealed class Tap
{
    private readonly IqTarget target;
    private readonly int streams;

    /// <summary>Checks and claims the target.</summary>
    public Tap(string text, RunConfig config, OutputGuard guard)
    {
        (Point, Path) = text.Split('=', 2) is [var point, var path]
            ? (Quantity.At("--tap", point, Quantity.Name<TapPoint>), path)
            : throw new InvalidInputException(
                "--tap",
                $"{Wording.Quote(text)} has no target; use tx, rx, symbols, llr or payload-llr, as in rx=capture.sigmf-meta"
            );
        LinkSettings link = config.Link;
        BadInput.ThrowIf(
            Point == TapPoint.PayloadLlr && link.IsCoded,
            "--tap",
            "payload-llr needs an uncoded link, since --mcs sends code bits in place of the payload's; use llr"
        );
        double rate =
            config.Run.SampleRate
            * (Point is TapPoint.Tx or TapPoint.Rx ? 1 : (double)link.MostQamSymbols / link.FrameSamples);
        streams = Point switch
        {
            TapPoint.Tx => link.Antennas,
            TapPoint.Rx => link.ReceiveAntennas,
            _ => 1,
        };
        BadInput.ThrowIf(
            streams > Require.MaxAntennas,
            "--tap",
            $"a recording has at most {Require.MaxAntennas} channels, and this needs {streams}; tap rx or symbols"
        );
        target = new IqTarget(
            guard,
            "--tap",
            Path,
            new IqLayout(streams, rate)
            {
                Config = ConfigFile.ToJson(config),
                MostSamples =
                    (config.Run.Frames ?? PacedFrames(config))
                    * Math.Max(link.FrameSamples, Point == TapPoint.Symbols ? link.Shape.MostSymbols : 0),
                Description = Point switch
                {
                    TapPoint.Tx => "The transmit antennas, one channel each",
                    TapPoint.Rx when streams > 1 => "The receive antennas, one channel each",
                    TapPoint.Rx => "The received samples",
                    _ => "The equalised data symbols",
                },
            }
        );
        BadInput.ThrowIf(
            IsSoft && !(target.IsRaw && target.Type with { IsReal = false } == NumberType.Float32),
            "--tap",
            "soft bits are bare 32-bit floats; name a file such as llr.f32"
        );
    }

    public TapPoint Point { get; }

    public string Path { get; }

    public bool IsSoft => Point is TapPoint.Llr or TapPoint.PayloadLlr;

    public IqWriter Attach(Link link, IqContext context)
    {
        IqWriter writer = target.Open(context);
        if (streams > 1 && target.IsRaw)
        {
            context.Warn($"{Path}: holds {streams} antennas interleaved, which only SigMF or WAV would record");
        }

        link.Observe(
            (in _, frame) =>
            {
                // An annotation names the one precoder of its samples.
                if (frame.Shape.Subbands == 1 && !frame.NamedCodebook.IsPlain)
                {
                    writer.SigMF?.MarkPrecoder(frame.Index, frame.PrecoderIndex);
                }

                switch (Point)
                {
                    case TapPoint.Tx:
                        writer.Write(frame.Buffers.Transmitted, frame.Buffers.Transmitted.Length);
                        break;
                    case TapPoint.Rx:
                        writer.Write(frame.Buffers.Received, frame.SampleCount);
                        break;
                    case TapPoint.Symbols:
                        writer.Write(frame.Equalized);
                        break;
                    default:
                        writer.WriteReal(Point == TapPoint.Llr ? frame.ComputeLlrs() : frame.ComputePayloadLlrs());
                        break;
                }
            }
        );
        return writer;
    }

    private static double? PacedFrames(RunConfig config) =>
        config.Run.Duration?.TotalSeconds / (config.Link.FrameSamples / config.Run.PacedRate) + 1;
}
