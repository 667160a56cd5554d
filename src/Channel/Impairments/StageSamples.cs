namespace GhcLink.Channel;

/// <summary>Gets the impairments their samples from frames and from blocks of complex numbers.</summary>
internal static class StageSamples
{
    /// <summary>What the antennas heard, after checking that the stage stands where it has an effect.</summary>
    private static IqBuffer Received(Frame frame)
    {
        frame.CheckOrder(
            frame.Has(FrameParts.Received)
                && !(frame.Has(FrameParts.DecidedBits) && frame.Has(FrameParts.ChannelEstimate)),
            "Put an impairment after the AntennaMixer and before the Receiver."
        );
        return frame.Buffers.Received;
    }

    /// <summary>Does the same to each receive antenna, as one oscillator and one design of front end would.</summary>
    public static void ForEach<TState>(Frame frame, TState state, Action<TState, IqSpan> apply)
    {
        IqBuffer received = Received(frame);
        for (int antenna = 0; antenna < received.Streams; antenna++)
        {
            apply(state, received[antenna]);
        }
    }

    /// <summary>Keeps the true channel true, for a receiver that is told it.</summary>
    public static void ScaleChannel(Frame frame, Complex factor)
    {
        if (frame.Has(FrameParts.Channel))
        {
            foreach (ref Complex gain in frame.Buffers.Channel)
            {
                gain *= factor;
            }

            foreach (ref Complex gain in frame.Paths?.Layout is null ? [] : frame.Paths.All)
            {
                gain *= factor;
            }
        }
    }

    /// <summary>Works on a block in place, a piece at a time. The action is told where each piece starts.</summary>
    public static void InPieces(Span<Complex> block, long position, Action<IqSpan, long> apply)
    {
        const int Piece = 1024;
        Span<float> planes = stackalloc float[2 * Piece];
        for (int start = 0; start < block.Length; start += Piece)
        {
            Span<Complex> piece = block.Slice(start, Math.Min(Piece, block.Length - start));
            var samples = new IqSpan(planes[..piece.Length], planes.Slice(Piece, piece.Length));
            samples.CopyFrom(piece);
            apply(samples, position + start);
            samples.CopyTo(piece);
        }
    }
}
