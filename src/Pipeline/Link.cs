using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>
/// The whole link. Set it up with <see cref="InsertAfter"/>, <see cref="Observe"/> and their like, then run it once.
/// While it runs, any thread may read <see cref="Status"/>, change, pause or stop it.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The run disposes the pacer's timer; nothing else holds a resource."
)]
public sealed class Link
{
    /// <summary>The <c>System.Diagnostics.Metrics</c> meter on which every link publishes.</summary>
    public const string MeterName = "GhcLink";

    internal const string AlreadyStarted = "The link has been started. A link is set up first, and runs once.";

    private readonly LinkTimeline timeline;
    private readonly Pacer pacer;
    private readonly CancellationTokenSource stopping = new();
    private readonly List<LinkFrameObserver> observers = [];
    private readonly List<LinkSettings> planned = [];
    private readonly List<long> plannedFrames = [0];
    private PayloadRoute? payload;
    private long leadInDone;
    private bool memoryIsChecked;
    private volatile LinkRun? run;
    private int started;

    /// <summary>
    /// A link with the given settings, or the defaults. Unless the options say otherwise it is unpaced and endless.
    /// </summary>
    /// <exception cref="InvalidInputException">A setting or option is not valid.</exception>
    public Link(LinkSettings? settings = null, RunOptions? options = null)
    {
        settings ??= new LinkSettings();
        Options = options ?? new RunOptions();
        SettingRules.Check(Options);
        timeline = new LinkTimeline(settings, Options.StartFrame);
        Options = settings.Ofdm is OfdmFormat format ? Options with { SampleRate = format.SampleRate } : Options;
        Stages = new StageList(timeline.Current);
        pacer = new Pacer(Options.Clock, settings.FrameSamples / Options.PacedRate, Options.Duration);
        planned.Add(settings);
    }

    /// <summary>The settings now in force.</summary>
    public LinkSettings Settings => timeline.Current.Settings;

    /// <summary>The codebook now in force, as it is sent.</summary>
    public Codebook Codebook => timeline.Current.Codebook;

    /// <summary>How the link is run.</summary>
    public RunOptions Options { get; }

    /// <summary>The stages, to change by name before the link runs.</summary>
    public StageList Stages { get; }

    /// <summary>A snapshot. Taking one does not hold up the link, so displays should poll this.</summary>
    public LinkStatus Status => run?.Status ?? new LinkTotals().Snapshot();

    /// <summary>While true, no new frame is admitted and link time stands still.</summary>
    public bool Paused
    {
        get => pacer.Paused;
        set => pacer.Paused = value;
    }

    /// <summary>The settings at the start, and after each planned change.</summary>
    internal IReadOnlyList<LinkSettings> Planned => planned;

    /// <inheritdoc cref="LinkTimeline.Memory"/>
    internal int Memory => timeline.Memory;

    /// <summary>The first frame of the lead-in.</summary>
    internal long LeadInStart => timeline.LeadInStart(Options.StartFrame);

    /// <summary>The frames of the lead-in.</summary>
    internal long LeadInFrames => FirstFrame - Math.Max(0, timeline.LeadInStart(FirstFrame));

    /// <summary>How many of them <see cref="LeadIn"/> has made. Any thread may ask.</summary>
    internal long LeadInDone => Volatile.Read(ref leadInDone);

    /// <summary>What it may use.</summary>
    internal MemoryLimit MemoryLimit { get; set; } = MemoryLimit.OfProcess;

    /// <inheritdoc cref="Pacer.Seconds"/>
    internal double Seconds => pacer.Seconds;

    private long FirstFrame => Math.Min(Options.StartFrame, timeline.ChannelLength);

    /// <summary>The frame after the last that it can reach.</summary>
    private long EndFrame => Math.Min(Options.StartFrame + Options.Frames ?? long.MaxValue, timeline.ChannelLength);

    /// <inheritdoc cref="StageList.InsertAfter(string, IStage{Frame}, string?)"/>
    public Link InsertAfter(LinkStage place, IStage<Frame> stage, string? name = null) =>
        SetUp(() => Stages.InsertAfter(place, stage, name));

    /// <inheritdoc cref="StageList.Replace(string, IStage{Frame})"/>
    public Link Replace(LinkStage place, IStage<Frame> stage) => SetUp(() => Stages.Replace(place, stage));

    /// <summary>
    /// Leads the frames through a pipeline of your own, after a standard stage and any already added there. Give each
    /// one back, in order. You can hold as many as the queue depth at once, but between the delay line and the selector
    /// no more than the feedback delay.
    /// </summary>
    /// <param name="place">The stage to follow.</param>
    /// <param name="toYours">
    /// Where the link writes. It is completed after the last frame, or with the link's error.
    /// </param>
    /// <param name="fromYours">
    /// Where the link reads them back. Completing it with an error ends the link with that.
    /// </param>
    /// <param name="name">For its load and telemetry.</param>
    public Link Splice(
        LinkStage place,
        ChannelWriter<Frame> toYours,
        ChannelReader<Frame> fromYours,
        string name = "splice"
    ) => SetUp(() => Stages.AddSplice(StageList.NameOf(place), toYours, fromYours, name));

    /// <summary>Has <paramref name="observer"/> called for every frame that leaves the link.</summary>
    public Link Observe(FrameObserver observer)
    {
        ArgumentNullException.ThrowIfNull(observer);
        return ObserveWithNotes((in metrics, item) => observer(metrics, item.Frame));
    }

    /// <summary>
    /// Sends a stream's bytes in place of random bits, with a CRC in each frame, and ends the run at its end.
    /// The output gets just as many bytes, in order, damaged or not. The caller flushes and closes both.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The link has a payload already, or its source is replaced.
    /// </exception>
    public Link Carry(Stream input, Stream? output = null) =>
        Carry(new PayloadRoute(input, output is null ? null : (data, _) => output.Write(data)));

    /// <summary>
    /// Plans a change of settings from <paramref name="frame"/> on. Plan changes in the order of their frames. The
    /// function is called more than once, so it must have no other effect.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The change is out of order, not valid, or to a setting that cannot change.
    /// </exception>
    public Link Schedule(long frame, Func<LinkSettings, LinkSettings> change) =>
        SetUp(() =>
        {
            planned.Add(timeline.Schedule(frame, Checked(change, frame)));
            plannedFrames.Add(frame);
        });

    /// <summary>
    /// Changes settings from the next frame on, in all stages at once, and returns that frame's number. The function
    /// may be called more than once.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The change is not valid, is to a setting that cannot change, needs more memory than there is, or would make a
    /// planned change invalid. Nothing has changed.
    /// </exception>
    public long Change(Func<LinkSettings, LinkSettings> change) => timeline.ChangeNow(Checked(change));

    /// <summary>Admits no more frames. Those in flight are finished and counted.</summary>
    public void Stop()
    {
        pacer.Stop();
        stopping.Cancel();
    }

    /// <summary>
    /// Runs the link and returns its summary. If a stage throws, the run ends at once with that exception.
    /// </summary>
    /// <param name="stop">Does what <see cref="Stop"/> does: the run drains and returns, and does not throw.</param>
    /// <exception cref="InvalidInputException">It, or a planned change, does not fit in memory.</exception>
    public async Task<LinkStatus> RunAsync(CancellationToken stop = default)
    {
        CheckMemory();
        ThrowIfStarted(Interlocked.Exchange(ref started, 1));
        LinkRun current = run = new LinkRun(timeline, Stages, Options, pacer, [.. observers]);
        using (stop.Register(Stop))
        {
            await current.RunAsync(Stop, stopping.Token).ConfigureAwait(false);
        }

        return current.Status;
    }

    /// <summary>
    /// Runs the link and yields every frame's metrics. A slow reader slows the link, and leaving the loop stops it.
    /// </summary>
    /// <param name="stop">Stops the link; the frames in flight are still yielded.</param>
    public IAsyncEnumerable<FrameMetrics> StreamAsync(CancellationToken stop = default) =>
        MetricsStream.Read(this, stop);

    /// <summary>
    /// Runs the frames that the start frame depends on, which the run otherwise does itself. Observers may still be
    /// added afterwards, but no stages or planned changes.
    /// </summary>
    internal void LeadIn() =>
        SetUp(() =>
        {
            CheckMemory();
            var chain = new SignalChain(timeline, Stages.Close(Options.StartFrame))
            {
                LedIn = () => Interlocked.Increment(ref leadInDone),
            };
            chain.Seek(FirstFrame, everyStage: false);
        });

    internal Link ObserveWithNotes(LinkFrameObserver observer) => SetUp(() => observers.Add(observer));

    internal Link Carry(PayloadRoute route) =>
        SetUp(() =>
        {
            planned.ForEach(settings => settings.CodingRecipe.PayloadCapacity(settings, route.BlockSize));
            var source = new PayloadSource(route.Input, Settings.Seed, route.BlockSize, stopping.Token);
            Stages.Carry(source, route.Deliver);
            payload = route;
        });

    private static void ThrowIfStarted(int started)
    {
        if (started != 0)
        {
            throw new InvalidOperationException(AlreadyStarted);
        }
    }

    private Link SetUp(Action action)
    {
        ThrowIfStarted(started);
        action();
        return this;
    }

    /// <summary>Only settings that some frame will have count, which is known once all is planned.</summary>
    private void CheckMemory()
    {
        for (int i = 0; i < planned.Count && !memoryIsChecked; i++)
        {
            CheckMemory(planned[i], plannedFrames[i], i + 1 < planned.Count ? plannedFrames[i + 1] : long.MaxValue);
        }

        memoryIsChecked = true;
    }

    private void CheckMemory(LinkSettings settings, long from, long until)
    {
        long frames = Math.Min(until, EndFrame) - Math.Max(from, FirstFrame - LeadInFrames);
        if (frames > 0)
        {
            LinkMemory.Check(settings, MemoryLimit, frames, from);
        }
    }

    /// <summary>
    /// A lower QAM order must still leave room for the payload. A live change, and each planned one that it alters,
    /// must still fit in memory.
    /// </summary>
    private Func<LinkSettings, LinkSettings> Checked(
        Func<LinkSettings, LinkSettings> change,
        long? plannedFor = null
    ) =>
        before =>
        {
            LinkSettings after = change(before);
            if (payload is not null && after is not null)
            {
                after.CodingRecipe.PayloadCapacity(after, payload.BlockSize);
            }

            bool resizes = after?.FeedbackGroup != before.FeedbackGroup || after.CodingGroup != before.CodingGroup;
            if (after is not null && resizes && (plannedFor is null || memoryIsChecked))
            {
                CheckMemory(SettingChange.Apply(before, _ => after), plannedFor ?? 0, long.MaxValue);
            }

            return after!;
        };
}
