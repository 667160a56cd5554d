using System.Runtime.CompilerServices;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>The reports of one <see cref="Batch"/>, which cross the back channel together.</summary>
internal struct ReportBatch
{
    private FeedbackReport first;
    private Indices indices;
    private int count;

    public void Add(FeedbackReport report)
    {
        first = count == 0 ? report : first;
        indices[count++] = report.Index;
    }

    public readonly void AddTo(DelayLine delayLine)
    {
        for (int i = 0; i < count; i++)
        {
            delayLine.Add(first with { Frame = first.Frame + i, Index = indices[i] });
        }
    }

    [InlineArray(Batch.MaxFrames)]
    private struct Indices
    {
        private int element;
    }
}
