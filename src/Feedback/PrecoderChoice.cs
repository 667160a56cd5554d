namespace GhcLink.Feedback;

/// <summary>
/// The receiver's rules for the rank (RI), the precoders (PMI) and the quality (CQI). With layers or a scheme they go
/// by the SINRs after its detector, and otherwise by the gain. An instance is a workspace for one thread.
/// </summary>
/// <param name="usersRule">Takes the place of the rule for one subband's precoder.</param>
internal sealed class PrecoderChoice(IPrecoderSelector? usersRule)
{
    private readonly IPrecoderSelector byGain = usersRule ?? new BestGainSelector();
    private PrecoderSearch? search;
    private readonly ReportHistory?[] histories = new ReportHistory[SpatialScheme.MaxBeams + 1];
    private Codebook? learnt;
    private double[] snrs = [];

    /// <summary>
    /// Writes each subband's entry for the frame's own true channel, as a link with no delay has them.
    /// </summary>
    public void ChooseAtOnce(Frame frame, ReadOnlySpan<Complex> channel, Span<int> indices) =>
        Choose(frame, channel, frame.Buffers.NoiseVariance, horizon: 0, indices);

    /// <summary>
    /// Writes each subband's entry, and returns the CQI of a coded frame. Of several ranks it takes the one that it
    /// expects the most goodput of.
    /// </summary>
    /// <param name="frame">The frame that has the report.</param>
    /// <param name="channel">The channel that the report is expected to meet.</param>
    /// <param name="noise">The noise that it is expected to meet.</param>
    /// <param name="horizon">How many reports later that is.</param>
    /// <param name="indices">One for each subband.</param>
    public int Choose(Frame frame, ReadOnlySpan<Complex> channel, double noise, int horizon, Span<int> indices)
    {
        CodebookRank[] ranks = frame.NamedCodebook.Layout.Ranks;
        ReportPlan plan = frame.Reporting;
        if (!frame.Shape.HasPrecodedPilots || plan.HighestOrder == 0)
        {
            ChooseOfRank(frame, channel, noise, ranks[0], indices);
            return frame.Block is TransportBlock block ? Cqi(frame, block.Plan.McsTable, indices, channel, noise) : 0;
        }

        var thresholds = McsThresholds.Of(plan.McsTable);
        Span<int> candidate = stackalloc int[indices.Length];
        (double most, int cqi) = (0, 0);
        foreach (CodebookRank rank in ranks)
        {
            ChooseOfRank(frame, channel, noise, rank, candidate);
            (double meanDb, double spreadDb) = Expect(frame, candidate, channel, noise, horizon);
            double goodput =
                frame.Shape.SchemeFor(rank.Beams).SymbolsIn(frame.Shape.DataElements(rank.Beams, sounded: 0))
                * thresholds.Goodput(meanDb, spreadDb, plan.Mcs);
            if (goodput > most || rank == ranks[0])
            {
                most = goodput;
                cqi = thresholds.CqiFor(McsThresholds.SafeDb(meanDb, spreadDb));
                candidate.CopyTo(indices);
            }
        }

        return cqi;
    }

    /// <summary>The highest CQI that some precoders can carry at a BLER of 0.1 on a channel.</summary>
    public int Cqi(Frame frame, int table, ReadOnlySpan<int> indices, ReadOnlySpan<Complex> channel, double noise) =>
        McsThresholds.Of(table).CqiFor(Snrs(frame, indices, channel, noise));

    /// <summary>
    /// A tracked beam is taken to be aimed at a subband of one channel, and to hold still over one of several. The
    /// outer loop makes up for what that misses.
    /// </summary>
    private static double Gain(Frame frame, int subband, int precoder, ReadOnlySpan<Complex> channel) =>
        !frame.Precoders.IsTracking ? frame.NamedCodebook[precoder].Gain(channel)
        : frame.Shape.PointsInSubband > 1 ? frame.Precoders.Weights(subband).Gain(channel)
        : frame.Precoders.Tracking(subband).After(frame.SubbandIndices[subband]).Share * channel.Energy();

    private void ChooseOfRank(
        Frame frame,
        ReadOnlySpan<Complex> channel,
        double noise,
        CodebookRank rank,
        Span<int> indices
    )
    {
        Codebook codebook = frame.NamedCodebook;
        if (frame.Reporting.DrawsPrecoders)
        {
            frame.SubbandIndices.CopyTo(indices);
        }
        else if (frame.Shape.HasPrecodedPilots && usersRule is null)
        {
            (search ??= new(frame.Shape)).Choose(channel, noise, codebook, rank, frame.SearchOrder, indices);
        }
        else
        {
            Require.State(
                codebook.Layout.Ranks is [{ Groups: 1 }],
                "A selector needs a codebook of one rank, without i1."
            );
            for (int subband = 0; subband < indices.Length; subband++)
            {
                indices[subband] = byGain.Choose(frame.Shape.InSubband(channel, subband), codebook);
            }
        }
    }

    /// <summary>The effective SNR that some precoders will meet, going by how their rank's reports have aged.</summary>
    private (double MeanDb, double SpreadDb) Expect(
        Frame frame,
        ReadOnlySpan<int> indices,
        ReadOnlySpan<Complex> channel,
        double noise,
        int horizon
    )
    {
        ReportPlan plan = frame.Reporting;
        var thresholds = McsThresholds.Of(plan.McsTable);
        double db = thresholds.EffectiveDb(Snrs(frame, indices, channel, noise), plan.Mcs);
        if (horizon == 0)
        {
            return (db, 0);
        }

        if (learnt != frame.NamedCodebook)
        {
            learnt = frame.NamedCodebook;
            Array.Clear(histories);
        }

        ref ReportHistory? history = ref histories[learnt[indices[0]].Beams];
        history = history?.Horizon == horizon ? history : new ReportHistory(horizon, indices.Length);
        if (history.Due(plan.NumberOf(frame.Index)) is { IsEmpty: false } due)
        {
            history.Met(thresholds.EffectiveDb(Snrs(frame, due, frame.Buffers.ChannelEstimate, noise), plan.Mcs));
        }

        return history.Add(indices, db);
    }

    private Span<double> Snrs(Frame frame, ReadOnlySpan<int> indices, ReadOnlySpan<Complex> channel, double noise)
    {
        FrameShape shape = frame.Shape;
        ReadOnlySpan<float> detected = shape.HasPrecodedPilots
            ? (search ??= new PrecoderSearch(shape)).Snrs(channel, noise, frame.NamedCodebook, indices)
            : [];
        int count = Math.Max(detected.Length, shape.Points),
            length = channel.Length / shape.Points;
        snrs = snrs.Length < count ? new double[count] : snrs;
        for (int i = 0; i < count; i++)
        {
            int subband = i / shape.PointsInSubband;
            snrs[i] = shape.HasPrecodedPilots
                ? detected[i]
                : Gain(frame, subband, indices[subband], channel.Slice(i * length, length)) / noise;
        }

        return snrs.AsSpan(0, count);
    }
}
