namespace GhcLink.Channel;

/// <summary>
/// Sends an OFDM slot through its paths sample by sample, with true fractional delays and gains that move with every
/// sample. A path with no delay arrives on time. Follow it with a <see cref="SlotOverlap"/>.
/// </summary>
public sealed class MultipathMixer : IStatelessStage<Frame>
{
    private readonly Pool<Workspace> workspaces = new();

    /// <summary>
    /// Fills <see cref="Frame.AllReceived"/> as if there were silence around the slot. If a stage may have changed the
    /// samples, it measures <see cref="Frame.TransmitPower"/> again.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame is not an OFDM slot, or has no fading.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: true, "use an AntennaMixer");
        PathLayout layout = (item.Has(FrameParts.Channel) ? item.Paths!.Layout : null)
            ?? throw new InvalidOperationException(
                "The slot has no paths: put a FadingStage before the MultipathMixer."
            );
        item.CheckOrder(item.Has(FrameParts.Transmitted), "Put an OfdmTransmitter before the MultipathMixer.");
        item.CheckOrder(
            item.NoiseSeeds.Count == 0,
            "Put the NoiseSource after the MultipathMixer, which overwrites the samples."
        );
        AntennaMixer.BeginMixing(item);
        (int inputs, int outputs) = (item.NamedCodebook.Antennas, item.Shape.ReceiveAntennas);
        Workspace workspace =
            workspaces.Take() is Workspace idle && idle.Fits(layout, inputs, outputs)
                ? idle
                : new(layout, inputs, outputs);
        workspace.Mix(item);
        workspaces.GiveBack(workspace);
    }

    private sealed class Workspace(PathLayout first, int inputs, int outputs)
    {
        private readonly PathSummer summer = new(first.DelaySamples, inputs, first.MovesUpTo);
        private readonly GainRamp[] ramps = new GainRamp[first.Paths * inputs * outputs];

        public bool Fits(PathLayout layout, int otherInputs, int otherOutputs) =>
            (otherInputs, otherOutputs, layout.Paths, layout.MovesUpTo)
                == (inputs, outputs, first.Paths, first.MovesUpTo)
            && (layout.MovesUpTo is not null || first.DelaySamples.SequenceEqual(layout.DelaySamples));

        public void Mix(Frame frame)
        {
            SlotPaths paths = frame.Paths!;
            IqBuffer sent = frame.Buffers.Transmitted;
            int size = frame.Shape.Ofdm!.FftSize;
            if (first.MovesUpTo is not null)
            {
                summer.Move(paths.Layout!.DelaySamples);
            }

            // The filters' latency is taken out by feeding them that far ahead.
            summer.Clear();
            summer.Append(sent, 0, summer.Latency);
            for (int knot = 0; knot < OfdmFormat.Transforms; knot++)
            {
                SetRamps(paths.AtKnot(knot), paths.AtKnot(knot + 1), size);
                Sum(sent, knot * size, size, frame.Buffers.Received, knot * size);
            }

            int tail = summer.Memory - summer.Latency;
            if (tail > 0)
            {
                paths.Tail = paths.Tail?.Length == tail ? paths.Tail : new IqBuffer(tail, outputs);
                SetRamps(paths.AtKnot(OfdmFormat.Transforms), paths.AtKnot(OfdmFormat.Transforms), size);
                Sum(sent, sent.Length, tail, paths.Tail, 0);
            }

            paths.HasTail = tail > 0;
        }

        private void Sum(IqBuffer sent, int from, int count, IqBuffer output, int start)
        {
            for (int done = 0, length; done < count; done += length)
            {
                length = Math.Min(count - done, PathSummer.MaxSamples);
                summer.Append(sent, from + done + summer.Latency, length);
                output.Clear(start + done, length);
                summer.Add(ramps, along: done, offset: 0, output, start + done, length);
            }
        }

        private void SetRamps(ReadOnlySpan<Complex> from, ReadOnlySpan<Complex> to, int length)
        {
            for (int i = 0; i < ramps.Length; i++)
            {
                ramps[i] = GainRamp.Of(from[i], (to[i] - from[i]) * (1.0 / length));
            }
        }
    }
}
