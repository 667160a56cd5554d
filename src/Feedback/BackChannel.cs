using System.Threading.Channels;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Feedback;

/// <summary>The receiver's request, made from one frame, for one entry of its codebook.</summary>
internal readonly record struct FeedbackReport(long Frame, int Index);

/// <summary>
/// Carries reports from one <see cref="SelectorStage"/> back to one <see cref="DelayLine"/>. It has room for every
/// report that can be outstanding, so the receiver never waits for the transmitter and the loop cannot deadlock.
/// </summary>
/// <param name="selector">
/// Makes the rule that chooses a precoder, <see cref="BestGainSelector"/> if null. Each end calls it for one of its
/// own.
/// </param>
public sealed class BackChannel(Func<IPrecoderSelector>? selector = null)
{
    private readonly Channel<FeedbackReport> reports = Channels.CreateBounded<FeedbackReport>(DelayLine.MaxDelay + 1);
    private bool hasReader;

    internal bool HasWriter { get; private set; }

    internal ChannelReader<FeedbackReport> TakeReader()
    {
        hasReader = hasReader ? throw Taken(nameof(DelayLine)) : true;
        return reports.Reader;
    }

    internal ChannelWriter<FeedbackReport> TakeWriter()
    {
        HasWriter = HasWriter ? throw Taken(nameof(SelectorStage)) : true;
        return reports.Writer;
    }

    /// <summary>A rule whose choices are checked against the codebook.</summary>
    internal IPrecoderSelector NewSelector() => selector is null ? new BestGainSelector() : new Checked(selector());

    private static InvalidOperationException Taken(string end) =>
        new($"This BackChannel has a {end} already. Each chain needs a BackChannel of its own.");

    private sealed class Checked(IPrecoderSelector rule) : IPrecoderSelector
    {
        public int Choose(ReadOnlySpan<Complex> channel, Codebook codebook) =>
            rule.Choose(channel, codebook) is var index && (uint)index < (uint)codebook.Count
                ? index
                : throw new InvalidOperationException(
                    $"The selector chose entry {index} of a codebook of {codebook.Count}."
                );
    }
}
