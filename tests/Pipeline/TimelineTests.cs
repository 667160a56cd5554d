using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

/// <summary>The settings here are a word, and each change adds a letter.</summary>
public sealed class TimelineTests
{
    private readonly Timeline<string> timeline = new("", (word, change) =>
        change(word) is { Length: < 5 } after ? after : throw new InvalidInputException("word", "long")
    );

    [Fact]
    public void Frames_go_together_only_up_to_the_next_change()
    {
        timeline.Plan(3, word => word + "a");
        Assert.Equal([3, 0], [timeline.Begin(0, 8), timeline.Begin(3, 8)]);
        Assert.Equal([(3, "a")], timeline.TakeDue(3));
        Assert.Equal(8, timeline.Begin(3, 8));
        Assert.Equal(11, timeline.NextFrame);
    }

    [Fact]
    public void A_live_change_follows_those_planned_for_its_frame_and_reaches_the_later_ones()
    {
        timeline.Plan(2, word => word + "a");
        timeline.Plan(9, word => word + "b");
        timeline.Begin(0, 2);
        Assert.Equal(2, timeline.Change(word => word + "L"));
        Assert.Equal("aL", timeline.Upcoming);
        Assert.Equal([(2, "a"), (2, "aL"), (9, "aLb")], timeline.TakeDue(9));
    }

    [Fact]
    public void A_refused_change_leaves_the_plan_as_it_was()
    {
        timeline.Plan(5, word => word + "a");
        timeline.Plan(9, word => word + "bbb");
        Assert.Contains("frame 9", Assert.Throws<InvalidInputException>(() => timeline.Change(word => "L")).Message);
        Assert.Equal([(5, "a"), (9, "abbb")], timeline.TakeDue(9));
    }

    [Fact]
    public void Frames_that_begin_while_a_change_is_checked_come_before_it()
    {
        timeline.Plan(1, word => word + "a");
        timeline.Plan(9, word => word + "b");
        bool overtaken = false;
        long frame = timeline.Change(word =>
        {
            if (!overtaken)
            {
                overtaken = true;
                timeline.TakeDue(1);
                timeline.Begin(1, 3);
            }

            return word + "L";
        });
        Assert.Equal(4, frame);
        Assert.Equal([(4, "aL"), (9, "aLb")], timeline.TakeDue(9));
    }
}
