namespace GhcLink.Tests.Cli;

public sealed class SlowStopTests
{
    [Theory]
    [InlineData(new[] { 0.9 }, 0, false), InlineData(new[] { 4, 0.1 }, 1, false)]
    [InlineData(new[] { 4, 1.1, 0.1 }, 2, false), InlineData(new[] { 4, 1.1, 2 }, 2, true)]
    public void The_soak_fails_only_for_a_trial_that_is_slow_to_stop_three_times(
        double[] seconds,
        int warnings,
        bool fails
    )
    {
        var stops = new Queue<double>(seconds);
        List<string> said = [];
        Exception? error = Record.Exception(() =>
            SlowStops.Judge(7, () => TimeSpan.FromSeconds(stops.Dequeue()), said.Add)
        );
        Assert.Equal(fails ? typeof(TimeoutException) : null, error?.GetType());
        Assert.Equal(warnings, said.Count(line => line.Contains("seed 7", StringComparison.Ordinal)));
        Assert.Empty(stops);
    }
}
