using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Threading.Channels;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>
/// The stages of a link or of a sweep's point, to change before it runs. A place is a <see cref="LinkStage"/>, or any
/// name in <see cref="Names"/>.
/// </summary>
public sealed class StageList
{
    private readonly List<ChainEntry> entries;
    private PayloadSource? payload;
    private bool closed;

    internal StageList(Segment first)
    {
        Settings = first.Settings;
        entries = Settings.CodingRecipe.Chain(new LinkStages(first, () => Find(LinkStage.Fading).IsUsers));
    }

    /// <summary>The settings at the start.</summary>
    public LinkSettings Settings { get; }

    /// <summary>The stages' names, in the order that a frame meets them.</summary>
    public IReadOnlyList<string> Names => [.. Entries().Select(entry => entry.Name)];

    /// <summary>
    /// Whether the fades may be slower than the settings' Doppler says. That of a trace is the user's to give.
    /// </summary>
    internal bool FadingIsUsers =>
        Find(LinkStage.Fading).IsUsers || Settings is { CustomFading: not null, ChannelTrace: null };

    internal IEnumerable<IStage<Frame>> UsersWithState =>
        entries
            .Where(entry => entry is { IsUsers: true, Stage: not IStatelessStage<Frame> })
            .Select(entry => entry.Stage);

    /// <summary>Null unless a coded link carries a payload.</summary>
    internal BlockSink? BlockSink { get; private set; }

    internal bool ReceiverIsReplaced => Find(LinkStage.Receiver).IsUsers;

    /// <summary>Adds a stage after another, and after any already added there.</summary>
    /// <param name="place">The stage to follow.</param>
    /// <param name="stage">The new stage.</param>
    /// <param name="name">For its load and telemetry; by default its type's. A name in use gets a number.</param>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter always tells the two apart.")]
    public StageList InsertAfter(string place, IStage<Frame> stage, string? name = null) =>
        Insert(place, Stage.Checked(stage), name ?? Stage.NameOf(stage));

    /// <inheritdoc cref="InsertAfter(string, IStage{Frame}, string?)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter always tells the two apart.")]
    public StageList InsertAfter(LinkStage place, IStage<Frame> stage, string? name = null) =>
        InsertAfter(NameOf(place), stage, name);

    /// <summary>
    /// Puts a stage in place of another, under its name. The two ends of the back channel stay: to steer feedback, set
    /// <see cref="LinkSettings.CustomSelector"/>, or insert a stage that sets <see cref="Frame.PrecoderIndex"/>.
    /// </summary>
    public StageList Replace(string place, IStage<Frame> stage)
    {
        Stage.Checked(stage);
        int index = OpenIndexOf(place);
        ChainEntry old = entries[index];
        if (old.Stage is DelayLine or BlockScheduler or SelectorStage or Splice.Outward or Splice.Inward)
        {
            throw new ArgumentException(
                $"{place} is one of two ends, and stays. To steer feedback, set LinkSettings.CustomSelector.",
                nameof(place)
            );
        }

        RefuseIf(old.Stage == payload, "The payload is the source of this link, so a replaced source would never run.");
        RefuseIf(
            old == Find(LinkStage.Fading) && Settings is { ChannelModel: not null, Profile: null },
            "The ChannelModel belongs to the fading stage, and would have no effect without it."
        );
        RefuseIf(
            old == Find(LinkStage.Fading) && Settings is not { CustomFading: null, KFactor: 0, Correlation: 0 },
            "CustomFading, KFactor and Correlation belong to the fading stage, and would have no effect without it."
        );

        // The frames that lead in to a start frame must not use up a source's data.
        entries[index] = new ChainEntry(place, stage)
        {
            IsUsers = true,
            After = old.After,
            Impair = old.Impair,
            LeadIn =
                old == Find(LinkStage.Source) ? old.LeadIn
                : old.After is null ? stage
                : stage as IStatelessStage<Frame>,
        };
        return this;
    }

    /// <inheritdoc cref="Replace(string, IStage{Frame})"/>
    public StageList Replace(LinkStage place, IStage<Frame> stage) => Replace(NameOf(place), stage);

    internal static string NameOf(LinkStage place) =>
        Enum.IsDefined(place)
            ? JsonNamingPolicy.KebabCaseLower.ConvertName(place.ToString())
            : throw new ArgumentOutOfRangeException(nameof(place));

    internal void AddSplice(string place, ChannelWriter<Frame> toYours, ChannelReader<Frame> fromYours, string name)
    {
        ArgumentNullException.ThrowIfNull(toYours);
        ArgumentNullException.ThrowIfNull(fromYours);
        Insert(place, new Splice.Outward(toYours), $"{name}-out").Insert(place, new Splice.Inward(fromYours), name);
    }

    internal void Carry(PayloadSource source, Action<Span<byte>, bool>? deliver)
    {
        ChainEntry old = Find(LinkStage.Source);
        RefuseIf(payload is not null, "The link carries a payload already.");
        RefuseIf(old.IsUsers, "The source has been replaced, and would never run: a payload is the source.");
        entries[entries.IndexOf(old)] = new ChainEntry(old.Name, payload = source)
        {
            LeadIn = old.LeadIn,
            CallsOut = true,
        };
        IStage<Frame> sink = Settings.CodingRecipe.PayloadSink(deliver);
        BlockSink = sink as BlockSink;
        entries.Add(
            new ChainEntry(Unused("payload"), sink)
            {
                LeadIn = null,
                CallsOut = true,
                KeepsChannel = true,
            }
        );
    }

    /// <summary>Ends the changes, and gives the stages to run from a frame.</summary>
    internal ChainEntry[] Close(long startFrame)
    {
        closed = true;

        // A restart drops the blocks under way, which only random data can afford.
        if (Find(LinkStage.Source).Stage is not BitSource)
        {
            entries.Select(entry => entry.Stage).OfType<BlockScheduler>().FirstOrDefault()?.RestartsUntil = startFrame;
            DelayLine line = (DelayLine)Find(LinkStage.DelayLine).Stage;
            line.RestartsUntil = Math.Min(line.RestartsUntil, startFrame);
        }

        return [.. Entries()];
    }

    private static void RefuseIf(bool wrong, string problem)
    {
        if (wrong)
        {
            throw new InvalidOperationException(problem);
        }
    }

    /// <summary>With the stages that keep the results true around users' own.</summary>
    private IEnumerable<ChainEntry> Entries()
    {
        (ChainEntry channel, ChainEntry receiver) = (Find(LinkStage.Channel), Find(LinkStage.Receiver));
        foreach (ChainEntry entry in entries)
        {
            // The standard channel measures the power, and the standard receiver makes the estimates.
            if (entry == channel && entry.IsUsers)
            {
                yield return new ChainEntry(Unused("power-meter"), new PowerMeter());
            }

            if (entry == receiver && entry.IsUsers && Settings.WaveformRecipe.Estimator() is IStage<Frame> estimator)
            {
                yield return new ChainEntry(Unused("estimator"), estimator);
            }

            yield return entry;
        }
    }

    private StageList Insert(string place, IStage<Frame> stage, string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        int index = OpenIndexOf(place) + 1;
        for (HashSet<string?> behind = [place]; index < entries.Count && behind.Contains(entries[index].After); index++)
        {
            behind.Add(entries[index].Name);
        }

        // A stage with state must not see the frames that lead in to a start frame, since they are not the run's.
        entries.Insert(
            index,
            new ChainEntry(Unused(name), stage)
            {
                IsUsers = true,
                After = place,
                LeadIn = stage as IStatelessStage<Frame>,
            }
        );
        return this;
    }

    private ChainEntry Find(LinkStage place) => entries.First(entry => entry.Name == NameOf(place));

    private int OpenIndexOf(string place)
    {
        RefuseIf(closed, Link.AlreadyStarted);
        return entries.FindIndex(entry => entry.Name == place) is >= 0 and int index
            ? index
            : throw new ArgumentException(
                $"No stage is named '{place}'; use {string.Join(", ", entries.Select(entry => entry.Name))}.",
                nameof(place)
            );
    }

    private string Unused(string name) =>
        Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => number == 1 ? name : $"{name}-{number}")
            .First(candidate => candidate != LinkRun.LastStage && !entries.Exists(entry => entry.Name == candidate));
}
