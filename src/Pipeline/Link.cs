using System.Diagnostics.CodeAnalysis;
using System.Text.Json;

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

    private readonly SignalChain chain;
    private readonly Pacer pacer;
    private readonly CancellationTokenSource stopping = new();
    private readonly List<(LinkStage After, Step Step)> inserted = [];
    private readonly List<FrameObserver> observers = [];
    private readonly List<LinkSettings> planned = [];
    private readonly Dictionary<LinkStage, Action<LinkFrame>> replaced = [];
    private PayloadRoute? payload;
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
        chain = new SignalChain(new Timeline(settings, Options.StartFrame));
        pacer = new Pacer(
            Options.Clock,
            Options.Paced ? settings.FrameSamples / Options.SampleRate : null,
            Options.Duration
        );
        planned.Add(settings);
    }

    /// <summary>The settings now in force.</summary>
    public LinkSettings Settings => chain.Timeline.Current.Settings;

    /// <summary>The codebook now in force, as it is sent.</summary>
    public Codebook Codebook => chain.Timeline.Current.Codebook;

    /// <summary>How the link is run.</summary>
    public RunOptions Options { get; }

    /// <summary>A snapshot. Taking one does not hold up the link, so displays should poll this.</summary>
    public LinkStatus Status => run?.Status ?? new Scoreboard().Snapshot();

    /// <summary>While true, no new frame is admitted and link time stands still.</summary>
    public bool Paused
    {
        get => pacer.Paused;
        set => pacer.Paused = value;
    }

    /// <summary>
    /// Adds a stage after a standard one, and after any already added there. The name is for telemetry.
    /// </summary>
    public Link InsertAfter(LinkStage place, IStage<Frame> stage, string? name = null) =>
        SetUp(() => inserted.Add((Known(place), new Step(name ?? stage.GetType().Name, stage.Process))));

    /// <summary>
    /// Puts a stage in place of a standard one. To steer feedback, set <see cref="LinkSettings.CustomSelector"/>.
    /// </summary>
    public Link Replace(LinkStage place, IStage<Frame> stage) =>
        SetUp(
            Known(place) switch
            {
                LinkStage.Selector or LinkStage.DelayLine => throw new ArgumentException(
                    "The two ends of the back channel stay; set LinkSettings.CustomSelector.",
                    nameof(place)
                ),

                _ => () =>
                {
                    replaced[place] = stage.Process;

                    // The frames that lead in to a start frame must not use up a source's data.
                    chain[place] = place == LinkStage.Source ? chain[place] : stage.Process;
                }
                ,
            }
        );

    /// <summary>Has <paramref name="observer"/> called for every frame that leaves the link.</summary>
    public Link Observe(FrameObserver observer) => SetUp(() => observers.Add(observer));

    /// <summary>
    /// Sends a stream's bytes in place of random bits, with a CRC in each frame, and ends the run at its end.
    /// The output gets just as many bytes, damaged or not. The caller flushes and closes both.
    /// </summary>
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
            chain.Timeline.Schedule(frame, Checked(change));
            planned.Add(change(planned[^1]));
        });

    /// <summary>
    /// Changes settings from the next frame on, in all stages at once, and returns that frame's number.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// The change is not valid, or to a setting that cannot change. Nothing has changed.
    /// </exception>
    public long Change(Func<LinkSettings, LinkSettings> change) => chain.Timeline.ChangeNow(Checked(change));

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
    public async Task<LinkStatus> RunAsync(CancellationToken stop = default)
    {
        ThrowIfStarted(Interlocked.Exchange(ref started, 1));
        PayloadSender? sender = payload is null
            ? null
            : new(payload.Input, chain.Timeline, payload.BlockSize, stopping.Token);
        LinkRun current = run = new LinkRun(chain, Steps(sender), Options, pacer, sender, [.. observers]);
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

    internal Link Carry(PayloadRoute route) =>
        SetUp(() =>
        {
            planned.ForEach(settings => PayloadLayout.Capacity(settings, route.BlockSize));
            payload = route;
        });

    private static LinkStage Known(LinkStage place) =>
        Enum.IsDefined(place) ? place : throw new ArgumentOutOfRangeException(nameof(place));

    private static void ThrowIfStarted(int started)
    {
        if (started != 0)
        {
            throw new InvalidOperationException("The link has been started. A link is set up first, and runs once.");
        }
    }

    private Link SetUp(Action action)
    {
        ThrowIfStarted(started);
        action();
        return this;
    }

    /// <summary>A lower QAM order must still leave room for the payload.</summary>
    private Func<LinkSettings, LinkSettings> Checked(Func<LinkSettings, LinkSettings> change) =>
        before =>
        {
            LinkSettings after = change(before);
            if (payload is not null)
            {
                PayloadLayout.Capacity(after, payload.BlockSize);
            }

            return after;
        };

    private List<Step> Steps(PayloadSender? sender)
    {
        List<Step> steps = [];
        foreach (LinkStage stage in Enum.GetValues<LinkStage>())
        {
            Action<LinkFrame>? own =
                stage == LinkStage.Source && sender is not null ? sender.Process : replaced.GetValueOrDefault(stage);
            string name = JsonNamingPolicy.KebabCaseLower.ConvertName(stage.ToString());
            steps.Add(own is null ? new Step(name, chain[stage], SignalChain.IsStateless(stage)) : new Step(name, own));
            steps.AddRange(inserted.Where(extra => extra.After == stage).Select(extra => extra.Step));
        }

        if (payload is { } route)
        {
            var layout = new PayloadLayout(Settings, route.BlockSize);
            steps.Add(
                new Step(
                    "payload",
                    frame =>
                    {
                        Span<byte> data = layout.Unpack(frame);
                        route.Deliver?.Invoke(data, frame.CrcOk == true);
                    }
                )
            );
        }

        return steps;
    }
}
