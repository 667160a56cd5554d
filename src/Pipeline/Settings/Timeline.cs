namespace GhcLink.Pipeline;

/// <summary>
/// The changes of settings that a run has yet to reach, planned and live. Each is checked with all that follow it, so
/// none can fail once it is accepted. One thread takes the frames; any thread may make a change.
/// </summary>
/// <typeparam name="T">The settings, which must be immutable.</typeparam>
/// <param name="start">The settings before any change.</param>
/// <param name="apply">Makes a change to some settings, or throws <see cref="InvalidInputException"/>.</param>
/// <param name="startFrame">The run's first frame.</param>
internal sealed class Timeline<T>(T start, Func<T, Func<T, T>, T> apply, long startFrame = 0)
    where T : class
{
    /// <summary>Held for the whole of a change, while <see cref="gate"/> is held only to read or commit.</summary>
    private readonly Lock changing = new();
    private readonly Lock gate = new();
    private Queue<Step> waiting = new();
    private T taken = start;
    private T last = start;
    private long lastPlannedFrame;
    private long nextFrame = startFrame;

    /// <summary>The first frame that has not begun.</summary>
    public long NextFrame => Volatile.Read(ref nextFrame);

    /// <summary>The settings that <see cref="NextFrame"/> will have, and that a live change starts from.</summary>
    public T Upcoming => Ahead().Upcoming;

    /// <summary>Plans a change, in the order of frames, and returns the settings after it.</summary>
    public T Plan(long frame, Func<T, T> change)
    {
        lock (changing)
        {
            BadInput.ThrowIfOutside("frame", frame, lastPlannedFrame, SettingTable.MaxFrame);
            var step = new Step(frame, change, last, apply(last, change));
            lock (gate)
            {
                waiting.Enqueue(step);
            }

            lastPlannedFrame = frame;
            return last = step.After;
        }
    }

    /// <summary>
    /// Makes a live change from <see cref="NextFrame"/> on, after any planned for it, and returns that frame.
    /// </summary>
    public long Change(Func<T, T> change)
    {
        lock (changing)
        {
            // Checking a long scenario takes a while, so frames go on meanwhile.
            (T upcoming, Step[] later) = Ahead();
            var live = new Step(0, change, upcoming, apply(upcoming, change));
            Step[] redone = Redo(later, live.After);
            lock (gate)
            {
                // Only what those frames have made out of date is worked out again.
                (upcoming, later) = Ahead();
                live = Redo(live with { Frame = nextFrame }, upcoming);
                redone = Redo(redone[^later.Length..], live.After);
                waiting = new Queue<Step>([.. waiting.SkipLast(later.Length), live, .. redone]);
                last = (redone.LastOrDefault() ?? live).After;
                return nextFrame;
            }
        }
    }

    /// <summary>
    /// Begins up to <paramref name="wanted"/> frames that share their settings, and returns how many. That is 0 while
    /// a change is due, which <see cref="TakeDue"/> gives.
    /// </summary>
    public int Begin(long frame, int wanted)
    {
        lock (gate)
        {
            int count = waiting.TryPeek(out Step? next) ? (int)Math.Clamp(next.Frame - frame, 0, wanted) : wanted;
            Volatile.Write(ref nextFrame, Math.Max(nextFrame, frame + count));
            return count;
        }
    }

    /// <summary>Removes the changes up to a frame, and gives each one's frame and the settings after it.</summary>
    public List<(long Frame, T Settings)> TakeDue(long frame)
    {
        lock (gate)
        {
            List<(long, T)> due = [];
            while (waiting.TryPeek(out Step? next) && next.Frame <= frame)
            {
                taken = waiting.Dequeue().After;
                due.Add((next.Frame, taken));
            }

            return due;
        }
    }

    private (T Upcoming, Step[] Later) Ahead()
    {
        lock (gate)
        {
            Step[] due = [.. waiting.TakeWhile(step => step.Frame <= nextFrame)];
            return (due.LastOrDefault()?.After ?? taken, [.. waiting.Skip(due.Length)]);
        }
    }

    private Step Redo(Step step, T before) =>
        before.Equals(step.Before) ? step : step with { Before = before, After = apply(before, step.Change) };

    private Step[] Redo(Step[] planned, T before) =>
        Array.ConvertAll(planned, step =>
        {
            try
            {
                step = Redo(step, before);
                before = step.After;
                return step;
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException(
                    "change",
                    $"does not fit the change planned for frame {step.Frame}, where "
                        + $"{error.Place.TrimStart('-')}: {error.Problem}",
                    error
                );
            }
        });

    private sealed record Step(long Frame, Func<T, T> Change, T Before, T After);
}
