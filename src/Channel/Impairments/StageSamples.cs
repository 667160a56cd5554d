namespace GhcLink.Channel;

/// <summary>Applies an impairment to the samples of a frame, or to a block of complex numbers.</summary>
internal static class StageSamples
{
    /// <summary>Does the same to each receive antenna, as one oscillator and one design of front end would.</summary>
    public static void ForEach<TState>(Frame frame, TState state, Action<TState, IqSpan> apply)
    {
        frame.CheckOrder(
            frame.Has(FrameParts.Received) && !frame.HasMetReceiver,
            "Put an impairment after the AntennaMixer and before the Receiver."
        );
        IqBuffer received = frame.Buffers.Received;
        for (int antenna = 0; antenna < received.Streams; antenna++)
        {
            apply(state, received[antenna]);
        }
    }

    /// <summary>Applies the samples' factor to the frame's channel too, for a receiver that is told it.</summary>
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
